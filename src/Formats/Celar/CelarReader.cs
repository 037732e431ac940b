using Microsoft.Extensions.Logging;
using MucWcsp.Problems;
using MucWcsp.Text;

namespace MucWcsp.Celar;

/// <summary>Reads a CELAR folder, for the given objective or else the one that its files imply.</summary>
internal sealed class CelarReader(PlanObjective? objective, ILogger? logger, CancellationToken stop)
{
    private readonly CelarCriteria _criteria = new();
    private readonly Dictionary<long, long[]> _domains = [];
    private readonly Dictionary<string, long[]> _equalDomains = [];
    private readonly Dictionary<long, int> _positions = [];
    private readonly List<Link> _links = [];
    private readonly List<Separation> _separations = [];
    private bool _isPriced;
    private long _values;

    public Network Read(string path)
    {
        var folder = CelarFolder.Open(path);
        if (folder.Criteria is not null)
            LineReader.ForEach(folder.Criteria, logger, _criteria.Read, stop);
        LineReader.ForEach(folder.Domains, logger, ReadDomain, stop);
        LineReader.ForEach(folder.Links, logger, ReadLink, stop);
        if (_links.Count == 0)
            throw new InputException(folder.Links, 1, "expected a link, found the end of the file");
        LineReader.ForEach(folder.Constraints, logger, ReadSeparation, stop);
        var implied =
            _isPriced ? PlanObjective.Interference
            : _criteria.AsksForSpan ? PlanObjective.Span
            : PlanObjective.Order;
        try
        {
            var problem = new CelarProblem(_links, _separations, objective ?? implied, _criteria.BreakPrices, _criteria.MovePrices);
            return problem.ToNetwork(NetworkFile.InstanceName(path), stop);
        }
        catch (LimitException limit)
        {
            throw new InputException(folder.Constraints, 0, limit.Message);
        }
    }

    private void ReadDomain(LineReader line)
    {
        var id = line.Integer("a domain's id", 0, long.MaxValue);
        var size = line.Integer("a number of frequencies", 1, Limits.DomainSize);
        List<long> listed = [];
        while (line.HasMore && listed.Count <= size)
            listed.Add(line.Integer("a frequency", 0, Limits.Parameter));
        if (listed.Count != size)
            throw line.Error($"expected {size} frequencies in domain {id}, found {(listed.Count > size ? "more" : listed.Count)}");
        long[] frequencies = [.. listed.Distinct()];
        if (frequencies.Length < size)
            line.Warn($"domain {id} lists a frequency twice");

        // Tables are shared between links whose domains are the same array.
        var content = string.Join(' ', frequencies);
        _equalDomains.TryAdd(content, frequencies);
        if (!_domains.TryAdd(id, _equalDomains[content]))
            throw line.Error($"domain {id} is listed twice");
    }

    private void ReadLink(LineReader line)
    {
        var (id, domain) = (line.Integer("a link's id", 0, long.MaxValue), line.Integer("a domain's id", 0, long.MaxValue));
        if (!_domains.TryGetValue(domain, out var frequencies))
            throw line.Error($"there is no domain {domain} in {CelarFolder.DomainsName}");
        if (!_positions.TryAdd(id, _links.Count))
            throw line.Error($"link {id} is listed twice");
        if (_links.Count == Limits.Variables || (_values += frequencies.Length) > Limits.Values)
            throw line.Error($"there are more than the limit of {Limits.Variables} links, or of {Limits.Values} values in their domains");
        long? present = line.HasMore ? line.Integer("the present frequency", 0, Limits.Parameter) : null;
        var mobility = Level(line, "mobility", 'b', _criteria.MovePrices);
        if (present is { } kept && (mobility == 0 || objective is PlanObjective.Order or PlanObjective.Span) && !frequencies.Contains(kept))
            line.Warn($"link {id} must keep the frequency {kept}, which is not in its domain, so there is no plan");
        _links.Add(new(id, frequencies, present, mobility));
    }

    private void ReadSeparation(LineReader line)
    {
        var (first, second) = (Position(line), Position(line));
        if (first == second)
            throw line.Error($"the constraint names link {_links[first].Id} twice");
        if (_separations.Count == Limits.Functions)
            throw line.Error($"there are more constraints than the limit of {Limits.Functions}");
        if (line.Word("a letter for the cause") is var cause && !char.IsLetter(cause[0]))
            throw line.Unexpected("a letter for the cause", cause);
        if (line.Word("= or >") is var sign && sign is not ("=" or ">"))
            throw line.Unexpected("= or >", sign);
        var distance = line.Integer("a distance", 0, Limits.Parameter);
        _separations.Add(new(first, second, sign == "=", distance, Level(line, "priority", 'a', _criteria.BreakPrices)));
    }

    private int Position(LineReader line) =>
        line.Integer("a link's id", 0, long.MaxValue) is var id && _positions.TryGetValue(id, out var position)
            ? position
            : throw line.Error($"there is no link {id} in {CelarFolder.LinksName}");

    /// <summary>A priority or a mobility, which is 0 where the line ends without one.</summary>
    private int Level(LineReader line, string what, char letter, Dictionary<int, long> prices)
    {
        var level = line.HasMore ? (int)line.Integer($"a {what}", 0, CelarCriteria.LargestLevel) : 0;
        _isPriced |= level > 0;
        return level > 0 && objective is null or PlanObjective.Interference && !prices.ContainsKey(level)
            ? throw line.Error($"{what} {level} needs a price, as in '{letter}{level} = 100', in {CelarFolder.CriteriaName}")
            : level;
    }
}
