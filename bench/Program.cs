using MucWcsp.Bench;

// The helper of bench/run, which does all measuring through `mucwcsp compare`.
switch (args)
{
    case ["shuffle", var input, var output]:
        Shuffle.Write(input, output);
        return 0;
    case ["report", var folder, var peers]:
        new Targets(new Results(folder), peers).Print();
        return 0;
    default:
        Console.Error.WriteLine("usage: shuffle IN OUT.wcsp | report FOLDER PEERS.tsv");
        return 2;
}
