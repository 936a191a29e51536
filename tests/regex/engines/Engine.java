import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Answers the questions of tests/regex/internal/engines.rs with java.util.regex. */
public class Engine {
    static final String LETTERS = "dimsuxU";
    static final int[] FLAGS = {
        Pattern.UNIX_LINES, Pattern.CASE_INSENSITIVE, Pattern.MULTILINE, Pattern.DOTALL,
        Pattern.UNICODE_CASE, Pattern.COMMENTS, Pattern.UNICODE_CHARACTER_CLASS,
    };

    static String decode(String codes) {
        int[] points = Arrays.stream(codes.split("\\.")).filter(code -> !code.isEmpty())
                .mapToInt(code -> Integer.parseInt(code, 16)).toArray();
        return new String(points, 0, points.length);
    }

    /** The number of characters before an offset, or -1 if it is inside a surrogate pair. */
    static int place(String text, int offset) {
        int characters = text.codePointCount(0, offset);
        return text.offsetByCodePoints(0, characters) == offset ? characters : -1;
    }

    static String spans(Matcher found, String text) {
        StringJoiner spans = new StringJoiner(",");
        for (int group = 0; group <= found.groupCount(); group++) {
            int start = found.start(group), end = found.end(group);
            spans.add(start < 0 ? "-" : place(text, start) + ":" + place(text, end));
        }
        return spans.toString();
    }

    static String answer(Pattern pattern, String text) {
        List<String> all = new ArrayList<>();
        for (Matcher found = pattern.matcher(text); found.find(); ) {
            all.add(spans(found, text));
        }
        StringJoiner ends = new StringJoiner(",");
        for (int offset = 0; offset <= text.codePointCount(0, text.length()); offset++) {
            Matcher attempt = pattern.matcher(text).region(text.offsetByCodePoints(0, offset), text.length());
            boolean matches = attempt.useTransparentBounds(true).useAnchoringBounds(false).lookingAt();
            ends.add(matches ? "" + place(text, attempt.end()) : "-");
        }
        Matcher whole = pattern.matcher(text);
        boolean isFull = whole.matches();
        return String.join(";", isFull ? "1" : "0", all.isEmpty() ? "" : all.get(0), ends.toString(),
                isFull ? spans(whole, text) : "", String.join("|", all));
    }

    public static void main(String[] arguments) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        List<String> texts = List.of();
        for (String line; (line = input.readLine()) != null; ) {
            String[] fields = line.split("\t", -1);
            if (fields[0].equals("texts")) {
                texts = Arrays.stream(fields[2].split(",", -1)).map(Engine::decode).toList();
                continue;
            }
            try {
                int flags = fields[1].chars().map(letter -> FLAGS[LETTERS.indexOf(letter)]).sum();
                Pattern pattern = Pattern.compile(decode(fields[2]), flags);
                System.out.println(String.join(" ", texts.stream().map(text -> answer(pattern, text)).toList()));
            } catch (PatternSyntaxException error) {
                System.out.println("error");
            } catch (RuntimeException error) {
                System.out.println("failed");
            }
        }
    }
}
