"""Opens an image with zarr or with GDAL, and prints what that sees as JSON."""
import json
import sys


def with_zarr(path: str) -> dict[str, object]:
    import zarr

    group = zarr.open_group(path, "r")
    image = group.attrs["multiscales"][0]
    levels = [group[level["path"]] for level in image["datasets"]]
    return {
        "version": image["version"],
        "axes": "".join(axis["name"] for axis in image["axes"]),
        "units": [axis.get("unit") for axis in image["axes"]],
        "shape": levels[0].shape,
        "steps": [level["coordinateTransformations"][0]["scale"] for level in image["datasets"]],
        "channels": [channel["label"] for channel in group.attrs.get("omero", {}).get("channels", [])],
        "values": levels[0][...].ravel().tolist(),
        "means": [float(level[...].mean()) for level in levels],
    }


def with_gdal(path: str) -> dict[str, object]:
    from osgeo import gdal

    gdal.UseExceptions()
    image = gdal.Open(path)
    first = image.GetRasterBand(1)
    system = image.GetSpatialRef()
    return {
        "shape": [image.RasterCount, image.RasterYSize, image.RasterXSize],
        "transform": image.GetGeoTransform(),
        "epsg": system and system.GetAuthorityCode(None),
        "values": [None if value != value else value for value in first.ReadAsArray().ravel().tolist()],
        "isValid": (first.GetMaskBand().ReadAsArray() > 0).ravel().tolist(),
    }


if __name__ == "__main__":
    print(json.dumps({"zarr": with_zarr, "gdal": with_gdal}[sys.argv[1]](sys.argv[2])))
