import java.nio.file.Path;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Scanner;
import org.antlr.v4.runtime.*;

/** Parses the files once for each line on standard input, and prints the nanoseconds. */
public class Warm {
    /** Arguments: the lexer's class, the parser's class, the start rule, and the files. */
    public static void main(String[] arguments) throws Exception {
        var lexers = Class.forName(arguments[0]).getConstructor(CharStream.class);
        var parsers = Class.forName(arguments[1]).getConstructor(TokenStream.class);
        var start = Class.forName(arguments[1]).getMethod(arguments[2]);
        List<CharStream> inputs = new ArrayList<>();
        for (int index = 3; index < arguments.length; index++) {
            inputs.add(CharStreams.fromString(Files.readString(Path.of(arguments[index]))));
        }
        for (Scanner turns = new Scanner(System.in); turns.hasNextLine(); turns.nextLine()) {
            long began = System.nanoTime();
            for (CharStream input : inputs) {
                input.seek(0);
                Lexer lexer = (Lexer) lexers.newInstance(input);
                Parser parser = (Parser) parsers.newInstance(new CommonTokenStream(lexer));
                start.invoke(parser);
                if (parser.getNumberOfSyntaxErrors() > 0) {
                    throw new IllegalStateException("ANTLR rejects an input");
                }
            }
            System.out.println(System.nanoTime() - began);
        }
    }
}
