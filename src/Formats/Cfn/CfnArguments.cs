using MucWcsp.Keywords;

namespace MucWcsp.Cfn;

/// <summary>The parameters of a .cfn function, in .wcsp order, as the one keyword reader takes them.</summary>
internal sealed class CfnArguments(CfnSyntax syntax, CfnFields fields, CfnCosts costs, IEnumerable<Node> flat)
    : IArgumentSource, IDisposable
{
    private readonly IEnumerator<Node> _flat = flat.GetEnumerator();

    /// <summary>A list that the file leaves out is there, as an empty one.</summary>
    public bool HasMore => true;

    public string Word(string what) =>
        Next(what) is var node && node.Text is not null ? node.Text.Trim() : throw syntax.Unexpected(what, node);

    public string Number(string what) => Word(what);

    public long Cost(string what, bool signed)
    {
        var node = Next(what);
        var cost = costs.Parse(node, what);
        return cost >= 0 || signed
            ? cost
            : throw syntax.Unexpected($"a penalty (at {(costs.Units.Maximize ? "most" : "least")} zero)", node);
    }

    public bool Forbids(long cost) => cost >= (costs.Bound ?? MucWcsp.Cost.Forbidden);

    public Network Network()
    {
        var node = Next("a network");
        var network = CfnReader.Read(syntax, fields, node);
        syntax.Visit(node);
        return network;
    }

    public void Warn(string message) => syntax.Warn(message, syntax.VisitedLine);

    public InputException Error(string cause) => syntax.Error(cause, syntax.VisitedLine);

    public void ExpectEnd()
    {
        if (_flat.MoveNext())
            throw syntax.Unexpected("no more parameters", _flat.Current);
    }

    public void Dispose() => _flat.Dispose();

    private Node Next(string what)
    {
        if (!_flat.MoveNext())
            throw Error($"expected {what}, found the end of the parameters");
        syntax.Visit(_flat.Current);
        return _flat.Current;
    }
}
