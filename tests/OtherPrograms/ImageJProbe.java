import ij.ImagePlus;
import ij.ImageStack;
import ij.io.Opener;
import ij.measure.Calibration;
import ij.process.ImageProcessor;
import java.util.StringJoiner;

/** Opens an image in ImageJ, and prints what that sees as JSON. */
public final class ImageJProbe {
    private ImageJProbe() {
    }

    /**
     * Prints the shape as TCZYX, the steps along t, z, y and x, the unit and the values.
     *
     * @param arguments the image's path
     */
    public static void main(final String[] arguments) {
        ImagePlus image = new Opener().openImage(arguments[0]);
        if (image == null) {
            throw new IllegalArgumentException("ImageJ cannot open " + arguments[0]);
        }

        Calibration steps = image.getCalibration();
        System.out.printf("{\"shape\": [%s, %s, %s, %s, %s], ",
            image.getNFrames(), image.getNChannels(), image.getNSlices(), image.getHeight(), image.getWidth());
        System.out.printf("\"steps\": [%s, %s, %s, %s], ",
            steps.frameInterval, steps.pixelDepth, steps.pixelHeight, steps.pixelWidth);
        System.out.printf("\"isInMicrometres\": %s, ", steps.getUnit().matches("micron|\u00b5m|um"));
        System.out.printf("\"values\": %s}%n", values(image));
    }

    private static String values(final ImagePlus image) {
        StringJoiner values = new StringJoiner(", ", "[", "]");
        ImageStack stack = image.getStack();
        for (int time = 1; time <= image.getNFrames(); time++) {
            for (int channel = 1; channel <= image.getNChannels(); channel++) {
                for (int slice = 1; slice <= image.getNSlices(); slice++) {
                    add(stack.getProcessor(image.getStackIndex(channel, slice, time)), image.getCalibration(), values);
                }
            }
        }

        return values.toString();
    }

    private static void add(final ImageProcessor plane, final Calibration calibration, final StringJoiner values) {
        for (int index = 0; index < plane.getPixelCount(); index++) {
            values.add(Double.toString(calibration.getCValue(plane.getf(index))));
        }
    }
}
