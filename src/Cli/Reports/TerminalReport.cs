using MucWcsp.Cli.Comparison;
using MucWcsp.Cli.Output;
using Spectre.Console;
using Literal = Spectre.Console.Text;

namespace MucWcsp.Cli.Reports;

/// <summary>The progress bar and the table of a comparison. Names go in as text, never as markup.</summary>
internal static class TerminalReport
{
    /// <summary>Runs the work, which reports how many runs are done: as a bar on a terminal, and as lines in a pipe.</summary>
    public static void ShowProgress(int total, int done, Action<Action<int>> work)
    {
        if (Console.IsErrorRedirected)
        {
            var shown = 0;
            Console.Error.WriteLine($"{done} of {total} runs done");
            work(more =>
            {
                if (Interlocked.Exchange(ref shown, more) != more)
                    Console.Error.WriteLine($"{done + more} of {total} runs done");
            });
            return;
        }

        AnsiConsole
            .Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) })
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .Start(context =>
            {
                var task = context.AddTask($"{done} of {total} runs", maxValue: total).Value(done);
                work(more => (task.Value, task.Description) = (done + more, $"{done + more} of {total} runs"));
            });
    }

    public static void Print(Standings standings)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings { Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect }
        );
        if (Console.IsOutputRedirected)
            console.Profile.Width = 1000;
        static Literal Marked(string text, bool isMarked) =>
            new(isMarked ? $"[{text}]" : text, isMarked ? new Style(Color.Green, decoration: Decoration.Bold) : Style.Plain);
        static TableColumn Column(string header) => new TableColumn(new Literal(Plain.Text(header))).RightAligned();

        var table = new Table().Border(TableBorder.Simple).AddColumn("instance");
        if (standings.HasBestKnown)
            table.AddColumn(Column("best known"));
        foreach (var method in standings.Methods)
            table.AddColumn(Column($"{method} time")).AddColumn(Column($"{method} cost"));
        foreach (var standing in standings.Instances)
        {
            Literal[] known = standings.HasBestKnown ? [new(Cell.Number(standing.BestKnown))] : [];
            table.AddRow([
                new Literal(Plain.Text(standing.Instance)),
                .. known,
                .. standings
                    .Methods.Select(method => Cell.Of(standing, method))
                    .SelectMany(cell =>
                        new[]
                        {
                            Marked(cell.Time, cell.IsFastest),
                            cell.HasError
                                ? new Literal($"{cell.Cost} ERROR", new Style(Color.Red))
                                : Marked(cell.Cost + (cell.IsProved ? "*" : ""), cell.IsBest),
                        }
                    ),
            ]);
        }

        console.Write(table);
        Facts.PrintLines([
            Cell.Legend,
            .. standings.Summaries.Select(s =>
                $"{s.Method}: proved {s.Proved} and best on {s.Best} of {standings.Instances.Count}, anytime score {Cell.Score(s.Score)}"
            ),
            .. standings.Errors.Select(error => $"error: {error}"),
        ]);
    }
}
