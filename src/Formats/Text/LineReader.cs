using System.Buffers.Text;
using Microsoft.Extensions.Logging;

namespace MucWcsp.Text;

/// <summary>Reads a format in which a line is a record, so that a line's end is part of the meaning.</summary>
internal sealed class LineReader
{
    private readonly Tokenizer _tokens;

    public LineReader(Tokenizer tokens)
    {
        _tokens = tokens;
        tokens.BlankOutNul();
    }

    public long Line { get; private set; } = 1;

    /// <summary>Whether the line has another word.</summary>
    public bool HasMore => !_tokens.AtEnd && _tokens.Line == Line;

    /// <summary>Calls <paramref name="read"/> at the start of each line of a file that is not blank.</summary>
    public static void ForEach(string path, ILogger? logger, Action<LineReader> read, CancellationToken stop)
    {
        using var stream = InputStream.OpenFile(path);
        using var tokens = new Tokenizer(stream, path, logger, stop);
        for (var line = new LineReader(tokens); line.Next(); line.ExpectEnd())
            read(line);
    }

    /// <summary>Goes to the next line that is not blank; false at the end of the file.</summary>
    public bool Next()
    {
        if (_tokens.AtEnd)
            return false;
        Line = _tokens.Line;
        return true;
    }

    public void Expect(string what)
    {
        if (!Next())
            throw _tokens.CutOff(what);
    }

    public void ExpectEnd()
    {
        if (HasMore)
            throw Unexpected("the end of the line", Word("more"));
    }

    public string Word(string what) => HasMore ? _tokens.Word(what) : throw Error($"expected {what}, found the end of the line");

    public long Integer(string what, long min, long max)
    {
        var text = _tokens.Ahead();
        var isPlain = Utf8Parser.TryParse(text, out long value, out var length) && text[length..] is [] or [<= (byte)' ', ..];
        if (isPlain && _tokens.Line == Line && value >= min && value <= max)
        {
            _tokens.Skip(length);
            return value;
        }

        var word = Word(what);
        return Tokenizer.TryInteger(word, min, max, out value) ? value : throw Unexpected($"{what} ({Tokenizer.Range(min, max)})", word);
    }

    /// <summary>The rest of the line, with one space between its words.</summary>
    public string Prose()
    {
        List<string> words = [];
        while (HasMore)
            words.Add(Word("a word"));
        return string.Join(' ', words);
    }

    public InputException Error(string cause) => _tokens.Error(cause, Line);

    public InputException Unexpected(string expected, string found) => Error($"expected {expected}, found {Tokenizer.Show(found)}");

    public void Warn(string message) => _tokens.Warn(message, Line);
}
