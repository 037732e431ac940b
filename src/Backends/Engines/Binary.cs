namespace MucWcsp.Backends;

/// <summary>The encoding of saved work: numbers of varying length, and lists that start with their count.</summary>
internal static class Binary
{
    public static byte[] Bytes(Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        write(writer);
        return stream.ToArray();
    }

    public static void Read(byte[] bytes, Action<BinaryReader> read)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        read(reader);
    }

    public static void Put(this BinaryWriter writer, params ReadOnlySpan<long> numbers)
    {
        foreach (var number in numbers)
            writer.Write7BitEncodedInt64(number);
    }

    public static void PutList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Put(items.Count);
        foreach (var item in items)
            write(item);
    }

    public static void PutInts(this BinaryWriter writer, int[]? numbers)
    {
        writer.Write(numbers is not null);
        if (numbers is not null)
            writer.PutList(numbers, number => writer.Put(number));
    }

    public static void PutBytes(this BinaryWriter writer, byte[] bytes)
    {
        writer.Put(bytes.Length);
        writer.Write(bytes);
    }

    public static long Long(this BinaryReader reader) => reader.Read7BitEncodedInt64();

    public static int Int(this BinaryReader reader) => checked((int)reader.Long());

    public static T[] List<T>(this BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.Int()];
        for (var i = 0; i < items.Length; i++)
            items[i] = read();
        return items;
    }

    public static int[]? Ints(this BinaryReader reader) => reader.ReadBoolean() ? reader.List(reader.Int) : null;

    public static byte[] Bytes(this BinaryReader reader) => reader.ReadBytes(reader.Int());
}
