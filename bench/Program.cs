using System.Globalization;
using MucWcsp.Bench;

// The helper of bench/run, which measures through `mucwcsp compare`.
switch (args)
{
    case ["shuffle", var input, var output]:
        Shuffle.Write(input, output);
        return 0;
    case ["families", var output, var seed]:
        Families.Write(output, int.Parse(seed, CultureInfo.InvariantCulture));
        return 0;
    case ["alone", .. var files]:
        Alone.Print(files);
        return 0;
    case ["report", var folder, var instances]:
        var results = new Results(folder);
        Originals.Print(results, Path.Combine(folder, "encoded"), Path.Combine(instances, "originals.tsv"));
        Field.Print(results, Path.Combine(instances, "field.tsv"));
        new Targets(results, Path.Combine(instances, "peers.tsv")).Print();
        Array.ForEach(["drawn-tuning", "drawn-held-out", "drawn-generated"], name => Contest.Print(results, name));
        Certificates.Print(Path.Combine(folder, "certified"));
        return 0;
    default:
        Console.Error.WriteLine("usage: shuffle IN OUT.wcsp | families FOLDER SEED | alone FILE... | report FOLDER INSTANCES");
        return 2;
}
