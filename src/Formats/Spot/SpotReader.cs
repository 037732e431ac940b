using MucWcsp.Problems;
using MucWcsp.Text;

namespace MucWcsp.Spot;

/// <summary>Reads a .spot file: the photographs, their conflicts, and perhaps the recorder's capacity.</summary>
internal sealed class SpotReader(Tokenizer tokens)
{
    /// <summary>The digits of a capacity that are meant. Those after them are floating-point noise.</summary>
    private const int MeantDecimals = 6;

    private const long MeantPerHundredth = 10_000;

    private readonly LineReader _line = new(tokens);
    private readonly List<Photograph> _photographs = [];
    private readonly List<CameraConflict> _conflicts = [];
    private readonly Dictionary<long, int> _positions = [];
    private readonly List<int> _numbers = [];
    private long _weights;
    private long _uses;

    /// <summary>Whether a text opens with a count and a photograph. A .wcsp file may open with a number too, as its name.</summary>
    public static bool Opens(ReadOnlySpan<byte> text) =>
        Tokenizer
            .Decode(text[..Math.Min(text.Length, Limits.TokenLength)])
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Where(line => line[0] != '#')
            .Take(2)
            .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .ToArray()
            is [[var count], [_, _, var cameras, .. var rest]]
        && count.All(char.IsAsciiDigit)
        && Tokenizer.TryInteger(cameras, 1, Limits.DomainSize, out var pairs)
        && rest.Length - (2 * pairs) is 0 or 2;

    /// <summary><paramref name="capacity"/> replaces the file's.</summary>
    public Network Read(string name, decimal? capacity)
    {
        var photographs = Count("the number of photographs", Limits.Variables);
        while (_photographs.Count < photographs)
        {
            _line.Expect($"{photographs} photographs as the first line says");
            ReadPhotograph();
        }

        var own = ReadConstraints(Count("the number of constraints", Limits.Functions));
        if (own is null && capacity is null && _uses > 0)
            _line.Warn("photographs use the recorder, but no capacity ends the file; the recorder is taken to have no limit");
        var room = capacity is { } given ? (long)Math.Floor(Math.Min(given, SpotProblem.Amount(Limits.Parameter)) * 100) : own;
        return new SpotProblem(_photographs, _conflicts, room).ToNetwork(name, tokens.Stop);
    }

    private long Count(string what, long limit)
    {
        _line.Expect(what);
        var count = _line.Integer(what, 0, limit);
        return _line.HasMore ? throw _line.Unexpected($"only {what} on this line", _line.Word("more")) : count;
    }

    private void ReadPhotograph()
    {
        var id = _line.Integer("a photograph's id", 0, long.MaxValue);
        var weight = _line.Integer("a weight", 0, Limits.Parameter);
        if (!_positions.TryAdd(id, _photographs.Count))
            throw _line.Error($"photograph {id} is listed twice");
        OrderedDictionary<long, long> uses = [];
        for (var count = _line.Integer("a number of cameras", 0, Limits.DomainSize - 1); count > 0; count--)
        {
            var camera = _line.Integer("a camera", 1, int.MaxValue);
            var use = (long)Amount("a use of the recorder", _line.Word("a use of the recorder")).Scale(SpotProblem.UseDecimals).Value;
            if (!uses.TryAdd(camera, use))
                throw _line.Error($"photograph {id} lists camera {camera} twice");
            _uses = Cost.Add(_uses, use);
        }

        if ((_weights += weight) > Limits.WeightSum || _uses > Limits.WeightSum)
            throw _line.Error($"the weights, or the uses in hundredths, add up to more than the limit of {Limits.WeightSum}");
        for (var spare = _line.HasMore ? 2 : 0; spare > 0; spare--)
        {
            const string Spare = "two more numbers or none after the cameras";
            if (_line.Word(Spare) is var word && !Numeral.TryParse(word, out _))
                throw _line.Unexpected(Spare, word);
        }

        _line.ExpectEnd();
        _photographs.Add(new(id, weight, [.. uses.Keys], [.. uses.Values]));
    }

    /// <summary>Returns the capacity. The public files count it among the constraints; a file that does not is read too.</summary>
    private long? ReadConstraints(long count)
    {
        while (_line.Next())
        {
            var first = _line.Word("a constraint");
            if (_line.HasMore && _conflicts.Count < count)
            {
                ReadConflict(first);
                continue;
            }

            if (_line.HasMore)
                throw _line.Error($"expected {count} constraints as their count says, found more");

            if (_conflicts.Count < count - 1 || (_conflicts.Count < count && _uses == 0 && IsArity(first)))
                throw _line.Error($"expected {count} constraints as their count says, found a lone number after {_conflicts.Count}");
            var capacity = (long)(Amount("the recorder's capacity", first).Scale(MeantDecimals).Value / MeantPerHundredth);
            tokens.ExpectEnd("the recorder's capacity");
            return capacity;
        }

        return _conflicts.Count == count
            ? null
            : throw _line.Error($"expected {count} constraints as their count says, found the end of the file after {_conflicts.Count}");
    }

    /// <summary>A file that is cut after the first word of its last constraint also ends with a lone number.</summary>
    private bool IsArity(string word) => Tokenizer.TryInteger(word, 1, _photographs.Count, out _);

    private void ReadConflict(string first)
    {
        if (!Tokenizer.TryInteger(first, 1, _photographs.Count, out var arity))
            throw _line.Unexpected($"a constraint's number of photographs ({Tokenizer.Range(1, _photographs.Count)})", first);
        var scope = new int[arity];
        for (var i = 0; i < scope.Length; i++)
        {
            var id = _line.Integer("a photograph's id", 0, long.MaxValue);
            if (!_positions.TryGetValue(id, out scope[i]))
                throw _line.Error($"there is no photograph {id}");
            if (scope.AsSpan(0, i).Contains(scope[i]))
                throw _line.Error($"the constraint names photograph {id} twice");
        }

        _numbers.Clear();
        do
        {
            foreach (var x in scope)
            {
                var camera = _line.Integer("a camera of a forbidden tuple", 0, long.MaxValue);
                _numbers.Add(Array.IndexOf(_photographs[x].Cameras, camera));
                if (_numbers[^1] < 0)
                    throw _line.Error($"photograph {_photographs[x].Id} has no camera {camera}");
            }
        } while (_line.HasMore);
        _conflicts.Add(new(scope, [.. _numbers]));
    }

    private Numeral Amount(string what, string word) =>
        Numeral.TryParse(word, out var number) && number.Sign >= 0 && number.Scale(SpotProblem.UseDecimals).Value <= Limits.Parameter
            ? number
            : throw _line.Unexpected($"{what} (0 to {SpotProblem.Amount(Limits.Parameter)}, such as 451.15)", word);
}
