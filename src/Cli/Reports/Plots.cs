using MucWcsp.Cli.Comparison;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace MucWcsp.Cli.Reports;

/// <summary>The report's plots as inline SVG. They hold no names: those stand in the page, as text.</summary>
internal sealed class Plots(Standings standings)
{
    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    private static readonly string[] Palette = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"];

    private int _count;

    public static string Colour(int method) => Palette[method % Palette.Length];

    public string Proved()
    {
        var times = standings
            .Methods.Select(method =>
                standings
                    .Instances.Select(standing => standing.Median(method))
                    .Where(row => row is { IsProved: true })
                    .Select(row => row!.Result.Seconds)
                    .Order()
                    .ToList()
            )
            .ToList();
        var (start, end) = Span(times.SelectMany(seconds => seconds).Append(standings.TimeLimit));
        var total = standings.Instances.Count;
        var plot = NewPlot(
            start,
            end,
            new LinearAxis
            {
                Title = "instances proved",
                Minimum = -0.02 * total,
                Maximum = 1.03 * total,
                MajorStep = Math.Ceiling(total / 8.0),
            }
        );
        foreach (var (i, seconds) in times.Index())
            plot.Series.Add(Steps(i, LineStyle.Solid, [new(start, 0), .. seconds.Select((t, k) => new DataPoint(t, k + 1))], end));
        return Svg(plot, 760, 340);
    }

    public string Bounds(Standing standing)
    {
        var runs = standings.Methods.Select(method => standing.Median(method)?.Result).ToList();
        var (start, end) = Span(
            runs.SelectMany(run => run?.Trace.Select(point => point.Seconds).Append(run.Seconds) ?? []).DefaultIfEmpty(1)
        );

        // First solutions can be far off, and would flatten all that follows, so the axis is fitted to where the runs end.
        var finals = runs.SelectMany(run => new[] { run?.Cost, run?.Bound })
            .Append(standing.Reference)
            .OfType<decimal>()
            .Select(value => (double)value)
            .DefaultIfEmpty()
            .ToList();
        var all = runs.SelectMany(run => run?.Trace ?? [])
            .SelectMany(point => new[] { point.Cost, point.Bound })
            .OfType<decimal>()
            .Select(value => (double)value)
            .Concat(finals)
            .ToList();
        var reach = Math.Max(1e-9, finals.Max(Math.Abs));
        var (low, high) = (Math.Max(all.Min(), finals.Min() - reach), Math.Min(all.Max(), finals.Max() + (0.6 * reach)));
        var margin = high > low ? 0.05 * (high - low) : 1;
        var plot = NewPlot(
            start,
            end,
            new LinearAxis
            {
                Title = "cost",
                Minimum = low - margin,
                Maximum = high + margin,
            }
        );
        foreach (var (i, run) in runs.Index().Where(run => run.Item is not null))
        {
            List<DataPoint> Points(Func<TracePoint, decimal?> value) =>
                [
                    .. run!
                        .Trace.Where(point => value(point) is not null)
                        .Select(point => new DataPoint(Math.Max(start, point.Seconds), (double)value(point)!)),
                ];
            plot.Series.Add(Steps(i, LineStyle.Solid, Points(point => point.Cost), run!.Seconds));
            plot.Series.Add(Steps(i, LineStyle.Dash, Points(point => point.Bound), run.Seconds));
            if (run.Cost is { } cost)
                plot.Series.Add(
                    new ScatterSeries
                    {
                        MarkerType = MarkerType.Circle,
                        MarkerSize = 3.5,
                        MarkerFill = OxyColor.Parse(Colour(i)),
                        Points = { new(run.Seconds, (double)cost) },
                    }
                );
        }

        return Svg(plot, 500, 280);
    }

    private static (double Start, double End) Span(IEnumerable<double> seconds) =>
        (Math.Max(1e-3, seconds.Min()) / 1.5, Math.Max(1e-2, seconds.Max()) * 1.3);

    private static PlotModel NewPlot(double start, double end, LinearAxis vertical)
    {
        (vertical.Position, vertical.MajorGridlineStyle, vertical.MajorGridlineColor, vertical.MinorTickSize) = (
            AxisPosition.Left,
            LineStyle.Solid,
            OxyColor.Parse("#E8E8E8"),
            0
        );
        vertical.AxisTitleDistance = 18;
        var time = new TimeAxis
        {
            Position = AxisPosition.Bottom,
            AxisTitleDistance = 8,
            Title = "seconds",
            Minimum = start,
            Maximum = end,
        };
        return new PlotModel
        {
            DefaultFont = "sans-serif",
            Culture = System.Globalization.CultureInfo.InvariantCulture,
            PlotAreaBorderColor = OxyColors.Gray,
            Axes = { time, vertical },
        };
    }

    private static LineSeries Steps(int method, LineStyle style, List<DataPoint> points, double end)
    {
        var series = new LineSeries
        {
            Color = OxyColor.Parse(Colour(method)),
            LineStyle = style,
            StrokeThickness = style == LineStyle.Solid ? 2 : 1.4,
        };
        foreach (var (i, point) in points.Index())
            series.Points.AddRange([point, new(i + 1 < points.Count ? points[i + 1].X : Math.Max(end, point.X), point.Y)]);
        return series;
    }

    /// <summary>The ids of clip paths must differ between the plots of one page.</summary>
    private string Svg(PlotModel plot, int width, int height)
    {
        var svg = new SvgExporter
        {
            Width = width,
            Height = height,
            IsDocument = false,
            UseVerticalTextAlignmentWorkaround = true,
        }.ExportToString(plot);
        svg = svg[(svg.IndexOf("<svg", StringComparison.Ordinal) + 4)..];
        _count++;
        return $"<svg viewBox=\"0 0 {width} {height}\" role=\"img\""
            + svg.Replace("id=\"clipPath", $"id=\"clip{_count}-", StringComparison.Ordinal)
                .Replace("#clipPath", $"#clip{_count}-", StringComparison.Ordinal);
    }

    /// <summary>A logarithmic axis labelled at 1, 2 and 5, which also suits runs that span less than a decade.</summary>
    private sealed class TimeAxis : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            double[] steps =
                Maximum / Minimum > 2000 ? [1]
                : Maximum / Minimum > 6 ? [1, 2, 5]
                : [1, 1.5, 2, 3, 5, 7];
            majorLabelValues = majorTickValues = [
                .. Enumerable
                    .Range(-4, 14)
                    .SelectMany(power => steps.Select(step => step * Math.Pow(10, power)))
                    .Where(t => t >= Minimum && t <= Maximum),
            ];
            minorTickValues = [];
        }
    }
}
