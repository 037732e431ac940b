using MucWcsp.Backends.Propagation;

namespace MucWcsp.Backends.TreeSearch;

/// <summary>
/// Open nodes in a form that rests on nothing but the part's network. Bounds are in its own costs, whatever the scale of the search. The
/// orders of values that splits refer to are written too, because they depend on cost moves and on the processor's rounding.
/// </summary>
internal static class SavedNodes
{
    /// <summary>The record of the hybrid search, after so many reformulations.</summary>
    public static string Name(int reformulations) => $"open nodes {reformulations}";

    /// <summary>Goes on from the saved nodes, if there are any, and keeps the space's nodes in the checkpoint.</summary>
    public static SearchSpace Resume(SearchSpace space, int reformulations)
    {
        space.Bounds.Saved?.Read(Name(reformulations), reader => space.Open.Replace(Read(reader, space)));
        space.Bounds.Saved?.Follow(Name(reformulations), writer => Write(writer, space, space.Open.Snapshot()));
        return space;
    }

    public static void Write(BinaryWriter writer, SearchSpace space, IEnumerable<OpenNode> nodes)
    {
        var upperBound = space.Scaled.UpperBound;
        List<OpenNode> open = [.. nodes.Where(node => node.LowerBound < upperBound)];
        Dictionary<Route, int> numbers = new(ReferenceEqualityComparer.Instance);
        List<Route> routes = [];
        Stack<Route> unnumbered = [];
        foreach (var node in open)
        {
            for (var route = node.Route; route is not null && !numbers.ContainsKey(route); route = route.Parent)
                unnumbered.Push(route);
            while (unnumbered.TryPop(out var route))
            {
                routes.Add(route);
                numbers[route] = routes.Count;
            }
        }

        int Number(Route? route) => route is null ? 0 : numbers[route];
        writer.PutList([.. routes.Where(route => IsSplit(route.Decision)).Select(route => route.Decision.Variable).Distinct()], (int x) =>
        {
            writer.Put(x);
            writer.PutInts(space.Compiled.ValueOrder(x).Places);
        });
        writer.PutList(routes, route =>
            writer.Put(Number(route.Parent), route.Decision.Variable, (long)route.Decision.Branch, route.Decision.Value)
        );
        writer.PutList(open, node => writer.Put(Number(node.Route), (node.LowerBound + space.Scale - 1) / space.Scale));
    }

    public static OpenNode[] Read(BinaryReader reader, SearchSpace space)
    {
        var otherOrders = reader
            .List(() => (Variable: reader.Int(), Places: reader.Ints()!))
            .Where(order => !order.Places.AsSpan().SequenceEqual(space.Compiled.ValueOrder(order.Variable).Places))
            .ToDictionary();
        var routes = new Route?[1 + reader.Int()];
        for (var i = 1; i < routes.Length; i++)
        {
            var (route, decision) = (routes[reader.Int()], new Decision(reader.Int(), (Branch)reader.Int(), reader.Int()));
            if (!IsSplit(decision) || !otherOrders.TryGetValue(decision.Variable, out var places))
                route = Below(route, decision);
            else
                for (var a = 0; a < places.Length; a++)
                    if ((places[a] < decision.Value) != (decision.Branch == Branch.Before))
                        route = Below(route, new(decision.Variable, Branch.Remove, a));
            routes[i] = route;
        }

        return reader.List(() => new OpenNode(routes[reader.Int()], Cost.Multiply(reader.Long(), space.Scale)));
    }

    private static bool IsSplit(Decision decision) => decision.Branch is Branch.Before or Branch.From;

    private static Route Below(Route? parent, Decision decision) => new(parent, decision, (parent?.Depth ?? 0) + 1);
}
