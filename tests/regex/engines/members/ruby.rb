# Answers the questions of tests/regex/internal/members.rs with Ruby's Regexp.

$VERBOSE = nil
text = ""
$stdin.each_line do |line|
  kind, flags, codes = line.chomp.split("\t", -1)
  decoded = codes.split(".").map(&:hex).pack("U*")
  if kind == "texts"
    text = decoded
    next
  end
  begin
    runs = text.scan(Regexp.new(decoded, flags.include?("i") ? Regexp::IGNORECASE : 0))
    puts runs.map { |run| "#{run[0].ord}-#{run[-1].ord}" }.join(" ")
  rescue RegexpError
    puts "error"
  end
end
