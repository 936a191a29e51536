import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Arrays;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Answers the questions of tests/regex/internal/members.rs with java.util.regex. */
public class Engine {
    public static void main(String[] arguments) throws IOException {
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        String text = "";
        for (String line; (line = input.readLine()) != null; ) {
            String[] fields = line.split("\t", -1);
            int[] codes = Arrays.stream(fields[2].split("\\.")).mapToInt(code -> Integer.parseInt(code, 16)).toArray();
            String decoded = new String(codes, 0, codes.length);
            if (fields[0].equals("texts")) {
                text = decoded;
                continue;
            }
            try {
                StringJoiner runs = new StringJoiner(" ");
                for (Matcher run = Pattern.compile("(?" + fields[1] + ")" + decoded).matcher(text); run.find(); ) {
                    runs.add(text.codePointAt(run.start()) + "-" + text.codePointBefore(run.end()));
                }
                System.out.println(runs);
            } catch (PatternSyntaxException error) {
                System.out.println("error");
            }
        }
    }
}
