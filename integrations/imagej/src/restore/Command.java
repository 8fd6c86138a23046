package restore;

import ij.IJ;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs the restore command, shows its progress and what it says, and ends it on Escape. */
final class Command {
    private static final Pattern PROGRESS = Pattern.compile("(?:image\\.tif[,:] )?(.*): (\\d+) of about (\\d+), (.*)");
    private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|(\\S+)");
    private static final long MILLISECONDS_BETWEEN_LOOKS = 50;
    private static final long SECONDS_TO_END = 10;

    private final List<String> program;
    private final List<String> complaints = new ArrayList<>();

    Command(String text) {
        program = new File(text).isFile() ? Arrays.asList(text) : split(text);
    }

    /** A program that was started from the desktop often lacks the folder of .NET's tools in its path. */
    static String usual() {
        String named = System.getenv("RESTORE");
        File tool = new File(System.getProperty("user.home"), ".dotnet/tools/restore" + (IJ.isWindows() ? ".exe" : ""));
        if (named != null) {
            return named;
        }
        return tool.isFile() ? tool.getPath() : "restore";
    }

    /** At spaces, but for those in double quotes. No shell sees the words. */
    static List<String> split(String text) {
        List<String> words = new ArrayList<>();
        for (Matcher word = WORD.matcher(text); word.find();) {
            words.add(word.group(1) != null ? word.group(1) : word.group(2));
        }
        return words;
    }

    /** False if it was cancelled. Throws the command's own message if it fails. */
    boolean run(List<String> arguments, Path scratch) throws IOException {
        List<String> words = new ArrayList<>(program);
        words.addAll(arguments);
        words.addAll(Arrays.asList("--attached", "--progress", "0.2"));
        File summary = scratch.resolve("summary.txt").toFile();
        IJ.resetEscape();
        IJ.showStatus("Restoring; Esc cancels");
        Process process = start(new ProcessBuilder(words).redirectOutput(summary));
        Thread listener = new Thread(() -> listen(process, scratch + File.separator));
        listener.start();
        try {
            while (!process.waitFor(MILLISECONDS_BETWEEN_LOOKS, TimeUnit.MILLISECONDS)) {
                if (IJ.escapePressed()) {
                    process.destroy();
                    process.waitFor(SECONDS_TO_END, TimeUnit.SECONDS);
                    return false;
                }
            }
            listener.join();
        } catch (InterruptedException interruption) {
            Thread.currentThread().interrupt();
            return false;
        } finally {
            process.destroyForcibly();
        }

        if (process.exitValue() != 0) {
            String silent = "The command ended with the code " + process.exitValue() + ".";
            throw new IOException(complaints.isEmpty() ? silent : String.join("\n", complaints));
        }
        for (String line : Files.readAllLines(summary.toPath())) {
            if (!line.startsWith("Wrote ")) {
                IJ.log(line.replace(scratch + File.separator, ""));
            }
        }
        return true;
    }

    private Process start(ProcessBuilder builder) throws IOException {
        try {
            return builder.start();
        } catch (IOException failure) {
            throw new IOException(
                "There is no command " + String.join(" ", program) + ". Install Restore, and name it as the Command.",
                failure);
        }
    }

    private void listen(Process process, String scratch) {
        try (BufferedReader lines =
                new BufferedReader(new InputStreamReader(process.getErrorStream(), StandardCharsets.UTF_8))) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                hear(line.replace(scratch, ""));
            }
        } catch (IOException closed) {
            complaints.add(closed.getMessage());
        }
    }

    private void hear(String line) {
        Matcher progress = PROGRESS.matcher(line);
        if (line.startsWith("warning: ")) {
            IJ.log(line);
        } else if (progress.matches()) {
            IJ.showStatus(progress.group(1) + ", " + progress.group(4) + "; Esc cancels");
            IJ.showProgress(Double.parseDouble(progress.group(2)) / (Double.parseDouble(progress.group(3)) + 1));
        } else {
            complaints.add(line.replaceFirst("^error: ", ""));
        }
    }
}
