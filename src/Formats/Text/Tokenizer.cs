using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Unicode;
using Microsoft.Extensions.Logging;

namespace MucWcsp.Text;

/// <summary>Streams the words and numbers of a text file, skipping blanks and <c>#</c> comments, and locates errors by line.</summary>
internal sealed partial class Tokenizer(Stream source, string file, ILogger? logger = null, CancellationToken stop = default) : IDisposable
{
    private const int MostWarnings = 10;

    // One spare byte stays zero after the data, which ends every scan without a bounds test.
    private readonly byte[] _buffer = new byte[(1 << 16) + 1];
    private Stream? _text;
    private int _position;
    private int _end;
    private bool _exhausted;
    private bool _isNulBlank;
    private long _unpacked;
    private long _line = 1;
    private int _warnings;

    /// <summary>The line of the last token that was read or looked at.</summary>
    public long Line { get; private set; } = 1;

    public bool AtEnd => Ahead().IsEmpty;

    /// <summary>For the loops that build a network without reading on.</summary>
    public CancellationToken Stop => stop;

    public void Dispose() => _text?.Dispose();

    /// <summary>Names in a legacy code page are not valid UTF-8, and are read as Windows-1252.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!).GetString(bytes);

    /// <summary>A token as an error message shows it: quoted, short and without control characters.</summary>
    public static string Show(string token) =>
        $"'{string.Concat(token.Take(40).Select(c => char.IsControl(c) ? '?' : c))}{(token.Length > 40 ? "..." : "")}'";

    public static string Range(long min, long max) =>
        max == long.MaxValue ? $"at least {min}, in 64 bits"
        : min == max ? $"{min}"
        : $"{min} to {max}";

    /// <summary>A whole number, which may be written as 3.0 or 3e2.</summary>
    public static bool TryInteger(string token, long min, long max, out long value)
    {
        if (long.TryParse(token, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out value))
            return value >= min && value <= max;
        if (!Numeral.TryParse(token, out var number) || number.Scale(0) is not (var whole, 0) || whole < min || whole > max)
            return false;
        value = (long)whole;
        return true;
    }

    public InputException Error(string cause, long line = 0) => new(file, line > 0 ? line : Line, cause);

    public InputException PastLimit(string cause) => new(file, Line, cause) { IsUnsupported = true };

    public InputException Unexpected(string expected, string found) => Error($"expected {expected}, found {Show(found)}");

    public InputException CutOff(string expected) => Error($"expected {expected}, found the end of the file");

    public void Warn(string message, long line = 0)
    {
        if (logger is null || ++_warnings > MostWarnings + 1)
            return;
        LogWarning(logger, file, line > 0 ? line : Line, _warnings > MostWarnings ? "further warnings are not shown" : message);
    }

    /// <summary>The text from the next token on: enough to hold any token within the limit, and empty at the end.</summary>
    public ReadOnlySpan<byte> Ahead()
    {
        for (var inComment = false; ; _position++)
        {
            if (_end - _position <= Limits.TokenLength && !_exhausted)
                Fill();
            if (_position == _end)
                return [];
            var c = _buffer[_position];
            if (c is (byte)'\n' or (byte)'\r')
            {
                inComment = false;
                if (c == '\n' || _buffer[_position + 1] != '\n')
                    _line++;
            }
            else if (c == '#')
            {
                inComment = true;
            }
            else if (c is 0 or > (byte)' ' && !inComment)
            {
                Line = _line;
                return _buffer.AsSpan(_position, _end - _position);
            }
        }
    }

    /// <summary>From here on a NUL is a blank, as in files that were padded with them.</summary>
    public void BlankOutNul()
    {
        _isNulBlank = true;
        _buffer.AsSpan(0, _end).Replace((byte)0, (byte)' ');
    }

    public void Skip(int bytes) => _position += bytes;

    /// <summary>Skips the line that <see cref="Ahead"/> stands on, by making it a comment.</summary>
    public void SkipLine() => _buffer[_position] = (byte)'#';

    public string PeekLine() =>
        Ahead() is var text && text.IndexOfAny((byte)'\n', (byte)'\r') is var end and >= 0 ? Decode(text[..end]) : Decode(text);

    public string Word(string what)
    {
        var text = Ahead();
        if (text.IsEmpty)
            throw CutOff(what);
        var length = text.IndexOfAnyInRange((byte)1, (byte)' ');
        return Decode(Take(text, length < 0 ? text.Length : length));
    }

    /// <summary>A word where a number is due. As in toulbar2, the number ends where something else begins: 1-1 is 1 and −1.</summary>
    public string Number(string what)
    {
        var text = Ahead();
        if (text.IsEmpty)
            throw CutOff(what);
        var length = 1;
        while (length < text.Length && (char.IsAsciiDigit((char)text[length]) || !EndsNumber(text[..length], text[length..])))
            length++;
        var number = Decode(Take(text, length));
        if (text[length..] is [> (byte)' ' and not (byte)'#', ..])
            Warn($"no space follows {Show(number)}; it is read as a number of its own");
        return number;
    }

    public ReadOnlySpan<byte> Take(ReadOnlySpan<byte> ahead, int length)
    {
        if (length > Limits.TokenLength)
            throw Error($"a word is longer than the limit of {Limits.TokenLength} bytes");
        _position += length;
        return ahead[..length];
    }

    public long Integer(string what, long min, long max)
    {
        if (TryQuickInteger(max, out var value) && value >= min)
            return value;
        var token = value >= 0 ? value.ToString(CultureInfo.InvariantCulture) : Number(what);
        return TryInteger(token, min, max, out value) ? value : throw Unexpected($"{what} ({Range(min, max)})", token);
    }

    /// <summary>The common case of a short natural number after one blank. When it fails, nothing is read and the value is −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryQuickInteger(long max, out long value)
    {
        var buffer = _buffer;
        var position = _position;
        var blank = buffer[position];
        value = -1;
        if (blank is not ((byte)' ' or (byte)'\n'))
            return false;
        var first = ++position;
        long number = 0;
        for (uint digit; (digit = (uint)(buffer[position] - '0')) <= 9; position++)
            number = (number * 10) + digit;
        if ((uint)(position - first - 1) >= 18 || (uint)(buffer[position] - 1) >= ' ' || number > max)
            return false;
        Line = _line += blank == '\n' ? 1 : 0;
        (_position, value) = (position, number);
        return true;
    }

    /// <summary>Writes the rest of the text as it is, unpacked and with 8-bit characters.</summary>
    public void CopyTo(Stream target)
    {
        while (true)
        {
            target.Write(_buffer, _position, _end - _position);
            _position = _end;
            if (_exhausted)
                return;
            Fill();
        }
    }

    /// <summary>Reads on to the end, since only there can an archive turn out to be cut off.</summary>
    public void SkipRest() => CopyTo(Stream.Null);

    public void ExpectEnd(string after)
    {
        if (!AtEnd)
            throw Unexpected($"the end of the file after {after}", Word("more"));
    }

    private static bool EndsNumber(ReadOnlySpan<byte> before, ReadOnlySpan<byte> after) =>
        after[0] is > 0 and <= (byte)' '
        || (before.SequenceEqual("-1"u8) && IsKeywordStart(after[0]))
        || (char.IsAsciiDigit((char)before[^1]) && ("+-<>=!#"u8.Contains(after[0]) || after.StartsWith("UB"u8)));

    private static bool IsKeywordStart(byte first) => char.IsAsciiLetter((char)first) && first is not ((byte)'e' or (byte)'E');

    [LoggerMessage(Level = LogLevel.Warning, Message = "{File}:{Line}: {Cause}")]
    private static partial void LogWarning(ILogger logger, string file, long line, string cause);

    private void Fill()
    {
        stop.ThrowIfCancellationRequested();
        _buffer.AsSpan(_position, _end - _position).CopyTo(_buffer);
        (_position, _end) = (0, _end - _position);
        try
        {
            _text ??= InputStream.AsText(source, file, message => Warn(message), stop);
            var room = _buffer.AsSpan(_end, _buffer.Length - 1 - _end);
            var count = _text.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
            (_end, _unpacked, _exhausted) = (_end + count, _unpacked + count, count < room.Length);
            _buffer[_end] = 0;
            if (_isNulBlank)
                BlankOutNul();
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // The decompressors throw many kinds of exception at damaged data.
            throw Error($"the file is cut off, damaged or unreadable ({error.Message.TrimEnd('.')})");
        }

        if (_unpacked > Limits.UnpackedBytes)
            throw Error($"the text is longer than the limit of {Limits.UnpackedBytes >> 30} GiB");
    }
}
