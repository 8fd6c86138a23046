package restore;

import ij.IJ;
import ij.ImagePlus;
import ij.Macro;
import ij.Prefs;
import ij.WindowManager;
import ij.gui.GenericDialog;
import ij.gui.StackWindow;
import ij.plugin.PlugIn;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Restores the open image into a new window. Its dialog makes it recordable. */
public final class RestorePlugin implements PlugIn {
    private static final String TITLE = "Restore";
    private static final int COLUMNS = 32;

    @Override
    public void run(String argument) {
        ImagePlus image = IJ.getImage();

        // A macro must mean the same whatever was last typed by hand.
        boolean isByHand = Macro.getOptions() == null;
        GenericDialog dialog = new GenericDialog(TITLE);
        dialog.addStringField("PSF", isByHand ? Prefs.get("restore.psf", "auto") : "none", COLUMNS);
        dialog.addMessage("auto, none, an open image's title, a file, or a formula such as\n"
            + "gaussian:2 or widefield:na=1.4,wavelength=520,index=1.51");
        dialog.addNumericField("Strength", 1, 2, 6, "2 is smoother, 0.5 sharper");
        dialog.addNumericField("Offset", isByHand ? Prefs.get("restore.offset", 0) : 0, 1, 6, "of the camera");
        dialog.addStringField("Options", isByHand ? Prefs.get("restore.options", "") : "", COLUMNS);
        dialog.addStringField("Command", Prefs.get("restore.command", Command.usual()), COLUMNS);
        dialog.showDialog();
        if (dialog.wasCanceled()) {
            return;
        }

        String psf = dialog.getNextString().trim();
        double strength = dialog.getNextNumber();
        double offset = dialog.getNextNumber();
        String options = dialog.getNextString();
        String command = dialog.getNextString().trim();
        if (isByHand) {
            Prefs.set("restore.psf", psf);
            Prefs.set("restore.offset", offset);
            Prefs.set("restore.options", options);
            Prefs.set("restore.command", command);
        }

        List<String> words = new ArrayList<>(Command.split(options));
        if (strength != 1) {
            words.addAll(Arrays.asList("--strength", Double.toString(strength)));
        }
        if (offset != 0) {
            words.addAll(Arrays.asList("--offset", Double.toString(offset)));
        }
        try {
            restore(image, psf, words, new Command(command));
        } catch (IOException failure) {
            IJ.error(TITLE, failure.getMessage());
        } finally {
            IJ.showProgress(1.0);
        }
    }

    private static void restore(ImagePlus image, String psf, List<String> options, Command command) throws IOException {
        try (Exchange exchange = new Exchange()) {
            List<String> words = new ArrayList<>(Arrays.asList("run", exchange.save(image, "image.tif")));
            words.addAll(Arrays.asList("--output", exchange.result(), "--planes"));
            ImagePlus openPsf = WindowManager.getImage(psf);
            if (!psf.isEmpty()) {
                words.addAll(Arrays.asList("--psf", openPsf == null ? psf : exchange.save(openPsf, "psf.tif")));
            }
            words.addAll(options);
            if (command.run(words, exchange.folder())) {
                show(exchange.openResultOf(image));
            } else {
                IJ.showStatus("Restore was cancelled.");
                Macro.abort();
            }
        }
    }

    /** A new window's slider starts at the first slice, whichever one it shows. */
    private static void show(ImagePlus result) {
        result.show();
        if (result.getWindow() instanceof StackWindow) {
            ((StackWindow) result.getWindow()).updateSliceSelector();
        }
    }
}
