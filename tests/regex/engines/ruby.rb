# Answers the questions of tests/regex/internal/engines.rs with Ruby's Regexp.

require "strscan"
require "timeout"

$VERBOSE = nil
OPTIONS = { "i" => Regexp::IGNORECASE, "m" => Regexp::MULTILINE, "x" => Regexp::EXTENDED }.freeze

def decode(codes)
  codes.split(".").map(&:hex).pack("U*")
end

def spans(found)
  return "" unless found

  (0...found.size).map { |group| found.begin(group) ? found.offset(group).join(":") : "-" }.join(",")
end

# With a fixed anchor, a scanner attempts a match at its position and still sees the text before it.
def end_of_attempt(pattern, text, offset)
  scanner = StringScanner.new(text, fixed_anchor: true)
  scanner.pos = text[0, offset].bytesize
  scanner.skip(pattern) ? scanner.charpos : "-"
end

# Ruby has no call for a match of the whole text, so the pattern is put between anchors.
def anchored(source, options)
  Regexp.new("\\A(?:#{source})\\z", options)
rescue RegexpError
  # It ends in a comment.
  Regexp.new("\\A(?:#{source}\n)\\z", options)
end

def answer(pattern, whole_pattern, text)
  whole = whole_pattern.match(text)
  ends = (0..text.size).map { |offset| end_of_attempt(pattern, text, offset) }
  every = []
  text.scan(pattern) { every << spans(Regexp.last_match) }
  [whole ? 1 : 0, spans(pattern.match(text)), ends.join(","), spans(whole), every.join("|")].join(";")
end

def reply(source, flags, texts)
  options = flags.chars.sum { |letter| OPTIONS.fetch(letter, 0) }
  begin
    pattern = Regexp.new(source, options)
  rescue RegexpError, ArgumentError
    return "error"
  end
  # A call of the whole pattern would take in the anchors.
  return "failed" if source.match?(/\\g[<']0/)

  whole_pattern = anchored(source, options)
  Timeout.timeout(5) { texts.map { |text| answer(pattern, whole_pattern, text) }.join(" ") }
rescue RegexpError, Timeout::Error
  "failed"
end

texts = []
$stdin.each_line do |line|
  kind, flags, codes = line.chomp.split("\t", -1)
  if kind == "texts"
    texts = (codes.empty? ? [""] : codes.split(",", -1)).map { |text| decode(text) }
  else
    puts reply(decode(codes), flags, texts)
  end
end
