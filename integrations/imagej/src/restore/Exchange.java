package restore;

import ij.CompositeImage;
import ij.IJ;
import ij.ImagePlus;
import ij.WindowManager;
import ij.io.FileSaver;
import ij.io.Opener;
import ij.measure.Calibration;
import ij.process.ImageProcessor;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** The temporary folder through which images pass to the command and back. */
final class Exchange implements AutoCloseable {
    private final Path folder;

    Exchange() throws IOException {
        folder = Files.createTempDirectory("restore-");
    }

    Path folder() {
        return folder;
    }

    String result() {
        return folder.resolve("restored.tif").toString();
    }

    /** Saving would rename the window and mark it as saved, so a stand-in with the same pixels is saved. */
    String save(ImagePlus image, String name) throws IOException {
        ImagePlus standIn = new ImagePlus(name, image.getStack());
        standIn.setDimensions(image.getNChannels(), image.getNSlices(), image.getNFrames());
        standIn.setCalibration(image.getCalibration());
        String path = folder.resolve(name).toString();
        if (!new FileSaver(standIn).saveAsTiff(path)) {
            throw new IOException("The image could not be written to " + path + ".");
        }
        return path;
    }

    ImagePlus openResultOf(ImagePlus input) throws IOException {
        ImagePlus result = new Opener().openTiff(folder.toString() + File.separator, "restored.tif");
        if (result == null) {
            throw new IOException("The result could not be opened. ImageJ may need more memory.");
        }
        if (result.getNChannels() > 1 && !result.isComposite()) {
            result = new CompositeImage(result, IJ.COMPOSITE);
        }
        result.setOpenAsHyperStack(result.getNDimensions() > 3);
        result.setTitle(WindowManager.makeUniqueName(input.getShortTitle() + "-restored"));

        // The result holds values, not the codes that a calibration function maps.
        Calibration calibration = input.getCalibration().copy();
        calibration.disableDensityCalibration();
        result.setCalibration(calibration);
        result.setProperty("Info", input.getInfoProperty());
        showLike(result, input);

        // Its file is about to go, so closing the window must ask to save it.
        result.setFileInfo(null);
        result.changes = true;
        return result;
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> paths = Files.walk(folder)) {
            paths.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
        }
    }

    private static void showLike(ImagePlus result, ImagePlus input) {
        result.setPosition(input.getC(), input.getZ(), input.getT());
        if (input.isComposite() && result.isComposite()) {
            CompositeImage composite = (CompositeImage) result;
            composite.setLuts(input.getLuts());
            composite.setMode(input.getCompositeMode());
            composite.resetDisplayRanges();
        } else if (input.getType() != ImagePlus.COLOR_RGB && !result.isComposite()) {
            ImageProcessor shown = result.getProcessor();
            shown.setColorModel(input.getProcessor().getColorModel());
            result.getStack().setColorModel(shown.getColorModel());
            result.resetDisplayRange();
        }
    }
}
