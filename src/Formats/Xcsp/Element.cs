using System.Text;
using System.Xml;
using MucWcsp.Text;

namespace MucWcsp.Xcsp;

/// <summary>An element of an XML file, which knows its line for errors.</summary>
internal sealed class Element(string name, long line, Tokenizer file)
{
    private readonly Dictionary<string, string> _attributes = [];
    private readonly List<Element> _children = [];
    private StringBuilder? _text;

    public string Name => name;

    public long Line => line;

    /// <summary>The text inside. In parameters an element such as <c>&lt;eq/&gt;</c> is a word of the text.</summary>
    public string Text => _text?.ToString() ?? "";

    public string? this[string attribute] => _attributes.GetValueOrDefault(attribute);

    /// <summary>
    /// Reads the root. <paramref name="checkRoot"/> sees it before its content, so that a foreign file is refused at once.
    /// </summary>
    public static Element Read(Tokenizer file, Action<Element> checkRoot)
    {
        if (file.AtEnd)
            throw file.CutOff("<instance>");
        var linesBefore = file.Line - 1;
        using var bytes = new MemoryStream();
        file.CopyTo(bytes);
        var text = Tokenizer.Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length));
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null };
        try
        {
            using var xml = XmlReader.Create(new StringReader(text), settings);
            return Read(xml, file, linesBefore, checkRoot);
        }
        catch (XmlException error)
        {
            var hasDtd = error.LineNumber == 0 && text.Contains("<!DOCTYPE", StringComparison.Ordinal);
            throw file.Error(
                hasDtd ? "a DOCTYPE is not read; take it out" : $"the XML is cut off or not well formed ({error.Message.TrimEnd('.')})",
                linesBefore + Math.Max(1, error.LineNumber)
            );
        }
    }

    public static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public string Required(string attribute) => this[attribute] ?? throw Error($"<{name}> has no '{attribute}'");

    public Element? Child(string child) => _children.Find(element => element.Name == child);

    /// <summary>The items of a section such as domains, which may be missing.</summary>
    public IEnumerable<Element> Items(string section, string item) =>
        _children.Where(child => child.Name == section).SelectMany(child => child._children).Where(child => child.Name == item);

    public long Integer(string word, string what, long limit = Limits.Parameter) =>
        Tokenizer.TryInteger(word, -limit, limit, out var value)
            ? value
            : throw Unexpected($"{what} (within the limit of ±{limit})", word);

    public InputException Error(string cause) => file.Error(cause, line);

    public InputException Unexpected(string expected, string found) => Error($"expected {expected}, found {Tokenizer.Show(found)}");

    private static Element Read(XmlReader xml, Tokenizer file, long linesBefore, Action<Element> checkRoot)
    {
        Stack<Element> open = [];
        Element? root = null;
        while (xml.Read())
        {
            file.Stop.ThrowIfCancellationRequested();
            if (xml.NodeType == XmlNodeType.Element)
            {
                var (element, isEmpty) = (
                    new Element(xml.LocalName, linesBefore + ((IXmlLineInfo)xml).LineNumber, file),
                    xml.IsEmptyElement
                );
                while (xml.MoveToNextAttribute())
                    element._attributes[xml.Name] = xml.Value;
                if (open.Count == Limits.Nesting)
                    throw element.Error($"elements are nested deeper than the limit of {Limits.Nesting}");
                if (open.TryPeek(out var parent))
                    parent.Adopt(element);
                else
                    checkRoot(root = element);
                if (!isEmpty)
                    open.Push(element);
            }
            else if (xml.NodeType == XmlNodeType.EndElement)
            {
                open.Pop();
            }
            else if (xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace && open.TryPeek(out var owner))
            {
                (owner._text ??= new()).Append(xml.Value);
            }
        }

        return root!;
    }

    private void Adopt(Element child)
    {
        _children.Add(child);
        if (name == "parameters")
            (_text ??= new()).Append(' ').Append(child.Name).Append(' ');
    }
}
