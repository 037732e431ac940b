using MucWcsp.Problems;

namespace MucWcsp.Celar;

/// <summary>Writes a CELAR folder whose files imply the problem's objective.</summary>
internal static class CelarWriter
{
    public static void Write(CelarProblem problem, string folder)
    {
        Directory.CreateDirectory(folder);
        void Save(string name, IEnumerable<string> lines) =>
            AtomicFile.WriteText(Path.Combine(folder, name), text =>
            {
                foreach (var line in lines)
                    text.WriteLine(line);
            });

        var (links, domains) = (problem.Links, problem.Links.Select(link => link.Frequencies).Distinct().ToList());
        Save(CelarFolder.DomainsName, domains.Select((domain, i) => $"{i} {domain.Length} {string.Join(' ', domain)}"));
        Save(
            CelarFolder.LinksName,
            from link in links
            select $"{link.Id} {domains.IndexOf(link.Frequencies)}{(link.Present is null ? "" : $" {link.Present} {link.Mobility}")}"
        );
        Save(
            CelarFolder.ConstraintsName,
            from rule in problem.Separations
            select $"{links[rule.First].Id} {links[rule.Second].Id} {(rule.IsExact ? "D =" : "C >")} {rule.Distance} {rule.Priority}"
        );
        var aim = problem.Objective switch
        {
            PlanObjective.Order => "the number of frequencies",
            PlanObjective.Span => "the span",
            _ => "the interference, at these prices:",
        };
        Save(
            CelarFolder.CriteriaName,
            [
                $"Minimise {aim}",
                .. problem.BreakPrices.Select(price => $"a{price.Key} = {price.Value}"),
                .. problem.MovePrices.Select(price => $"b{price.Key} = {price.Value}"),
            ]
        );
    }
}
