import ij.CompositeImage;
import ij.IJ;
import ij.ImageJ;
import ij.ImagePlus;
import ij.Macro;
import ij.WindowManager;
import ij.gui.GenericDialog;
import ij.io.FileSaver;
import ij.macro.Interpreter;
import ij.plugin.frame.Recorder;
import ij.process.ImageProcessor;
import ij.process.LUT;
import java.awt.Color;
import java.awt.EventQueue;
import java.awt.TextField;
import java.awt.Window;
import java.awt.event.ActionEvent;
import java.awt.event.KeyEvent;
import java.io.File;
import java.util.Arrays;
import java.util.Random;
import java.util.function.BooleanSupplier;

/** Uses the installed plugin in a real ImageJ. It needs a display, RESTORE, and an empty java.io.tmpdir. */
public final class PluginTest {
    private static final String QUICK = "--gain 1 --weight 0.02 --iterations 10";

    private PluginTest() {
    }

    public static void main(String[] arguments) {
        int code = 1;
        try {
            new ImageJ(ImageJ.EMBEDDED);
            IJ.setExceptionHandler(Throwable::printStackTrace);
            hyperstackGetsTheCommandsPixels(new File(arguments[0]));
            recordedRunRepeats();
            colourPictureOpens();
            errorIsTheCommandsOwn();
            escapeCancels();
            check(new File(System.getProperty("java.io.tmpdir")).list().length == 0, "files were left behind");
            System.out.println("The ImageJ plugin passed.");
            code = 0;
        } catch (Exception | AssertionError failure) {
            failure.printStackTrace();
            System.err.println(IJ.getLog());
        }
        Runtime.getRuntime().halt(code);
    }

    private static void hyperstackGetsTheCommandsPixels(File folder) throws Exception {
        ImagePlus input = counts("cells", "16-bit composite-mode", 2, 5, 3);
        input.getCalibration().setUnit("micron");
        input.getCalibration().pixelWidth = 0.1;
        input.getCalibration().pixelHeight = 0.1;
        input.getCalibration().pixelDepth = 0.3;
        input.getCalibration().frameInterval = 7;
        ((CompositeImage) input).setChannelLut(LUT.createLutFromColor(Color.CYAN), 2);
        String psf = "widefield:na=1.2,wavelength=520,index=1.33";
        IJ.run(input, "Restore...", "psf=" + psf + " offset=10 options=[" + QUICK + "]");
        ImagePlus result = window("cells-restored");
        check(Arrays.equals(input.getDimensions(), result.getDimensions()), "the axes changed");
        check(result.getCalibration().pixelDepth == 0.3 && result.getCalibration().frameInterval == 7, "calibration");
        check(result.getLuts()[1].getRGB(255) == Color.CYAN.getRGB(), "a channel lost its colour");
        check(input.getTitle().equals("cells") && IJ.getLog().contains("FWHM"), "the title or the log");

        new FileSaver(input).saveAsTiff(new File(folder, "a.tif").getPath());
        String line = System.getenv("RESTORE") + " run a.tif --quiet --offset 10 --psf " + psf + " " + QUICK;
        check(new ProcessBuilder(line.split(" ")).directory(folder).inheritIO().start().waitFor() == 0, "the command");
        checkSame(IJ.openImage(new File(folder, "a.restored.tif").getPath()), result);
    }

    private static void recordedRunRepeats() throws Exception {
        ImagePlus kernel = IJ.createImage("my kernel", "32-bit", 3, 3, 1);
        kernel.getProcessor().set(1);
        kernel.show();
        ImagePlus flat = counts("flat", "16-bit", 1, 1, 1);
        Recorder recorder = new Recorder();
        IJ.doCommand(flat, "Restore...");
        await(() -> dialog() != null);
        EventQueue.invokeAndWait(() -> {
            GenericDialog dialog = dialog();
            ((TextField) dialog.getStringFields().get(0)).setText("my kernel");
            ((TextField) dialog.getStringFields().get(1)).setText(QUICK);
            dialog.actionPerformed(new ActionEvent(dialog.getButtons()[0], ActionEvent.ACTION_PERFORMED, "OK"));
        });
        await(() -> recorder.getText().contains("Restore..."));
        String macro = recorder.getText().lines().filter(line -> line.contains("Restore...")).findFirst().get();
        recorder.close();
        check(macro.contains("psf=[my kernel]"), macro);
        runMacro(macro);
        runMacro("run('Restore...', 'psf=box:3 options=[" + QUICK + "]');");
        checkSame(window("flat-restored"), window("flat-restored-1"));
        checkSame(window("flat-restored"), window("flat-restored-2"));
    }

    private static void colourPictureOpens() {
        ImagePlus picture = IJ.createImage("photo", "RGB ramp", 48, 40, 1);
        IJ.run(picture, "Restore...", "options=[--sigma 3]");
        ImagePlus result = window("photo-restored");
        check(result.getNChannels() == 3, "the colours are not channels");
        check(Math.abs(result.getStack().getVoxel(24, 20, 1) - picture.getPixel(24, 20)[1]) < 3, "green changed");
    }

    private static void errorIsTheCommandsOwn() {
        int windows = WindowManager.getImageCount();
        String message = runWith("psf=gaussian:wide");
        check(message.contains("The PSF gaussian:wide is not valid"), "the message was lost");
        check(WindowManager.getImageCount() == windows, "a failed run opened a window");
    }

    private static void escapeCancels() throws Exception {
        int windows = WindowManager.getImageCount();
        Thread work = new Thread(
            () -> runWith("options=[--gain 1 --weight 0.02 --iterations 100000000 --tolerance 0]"));
        work.start();
        java.lang.reflect.Field status = ImageJ.class.getDeclaredField("statusLine");
        status.setAccessible(true);
        Object label = status.get(IJ.getInstance());
        await(() -> label.toString().contains("s left"));
        IJ.setKeyDown(KeyEvent.VK_ESCAPE);
        await(() -> !work.isAlive());
        check(ProcessHandle.current().children().noneMatch(ProcessHandle::isAlive), "the command still runs");
        check(WindowManager.getImageCount() == windows, "a cancelled run opened a window");
    }

    private static String runWith(String options) {
        return runMacro("run('Restore...', '" + options + "');");
    }

    /** Returns its error, which would wait in a dialog for ever. Focus is not relied on to pick the image. */
    private static String runMacro(String macro) {
        Interpreter interpreter = new Interpreter();
        interpreter.setIgnoreErrors(true);
        WindowManager.setTempCurrentImage(window("flat"));
        try {
            interpreter.run(macro);
        } catch (RuntimeException abort) {
            check(Macro.MACRO_CANCELED.equals(abort.getMessage()), abort.toString());
        }
        return interpreter.getErrorMessage();
    }

    private static ImagePlus counts(String title, String type, int channels, int slices, int frames) {
        ImagePlus image = IJ.createImage(title, type, 48, 40, channels, slices, frames);
        Random random = new Random(1);
        for (int plane = 1; plane <= image.getStackSize(); plane++) {
            ImageProcessor pixels = image.getStack().getProcessor(plane);
            for (int i = 0; i < pixels.getPixelCount(); i++) {
                pixels.set(i, 100 + 5 * plane + (i % 48 > 20 ? 200 : 0) + random.nextInt(40));
            }
        }
        image.show();
        return image;
    }

    private static ImagePlus window(String title) {
        ImagePlus image = WindowManager.getImage(title);
        check(image != null, title + " is not among " + Arrays.toString(WindowManager.getImageTitles()));
        return image;
    }

    private static GenericDialog dialog() {
        return (GenericDialog) Arrays.stream(Window.getWindows())
            .filter(window -> window instanceof GenericDialog && window.isShowing()).findFirst().orElse(null);
    }

    private static void await(BooleanSupplier condition) throws InterruptedException {
        for (int look = 0; !condition.getAsBoolean(); look++) {
            check(look < 1200, "it never happened");
            Thread.sleep(50);
        }
    }

    private static void checkSame(ImagePlus expected, ImagePlus found) {
        for (int plane = 1; plane <= expected.getStackSize(); plane++) {
            float[] pixels = (float[]) found.getStack().getPixels(plane);
            check(Arrays.equals((float[]) expected.getStack().getPixels(plane), pixels), "plane " + plane + " differs");
        }
    }

    private static void check(boolean holds, String fault) {
        if (!holds) {
            throw new AssertionError(fault);
        }
    }
}
