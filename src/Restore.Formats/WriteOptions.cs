using Restore.Formats.Samples;

namespace Restore.Formats;

/// <param name="Type">Float32, UInt16 or UInt8 (--type). Null gives float32, or the input's depth for PNG and JPEG.</param>
internal sealed record WriteOptions(SampleType? Type = null);
