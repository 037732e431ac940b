using System.Globalization;
using MucWcsp.Functions;
using MucWcsp.Tables;

namespace MucWcsp.Wcsp;

/// <summary>Writes a .wcsp file, in the solver's integer units. Keywords stay keywords.</summary>
internal static class WcspWriter
{
    public static void Write(Network network, Stream stream)
    {
        using var text = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true);
        Write(network, text);
    }

    private static void Write(Network network, StreamWriter text)
    {
        void Line(params IEnumerable<object> words) =>
            text.Write(string.Join(' ', words.Select(word => Convert.ToString(word, CultureInfo.InvariantCulture))) + "\n");
        long Written(long cost) => Math.Min(cost, network.UpperBound);

        var name = string.Concat(network.Name.Select(c => c is <= ' ' or '#' ? '_' : c).DefaultIfEmpty('_'));
        Line(name, network.Variables.Count, network.Sizes.DefaultIfEmpty().Max(), network.Functions.Count, network.UpperBound);
        Line(network.Variables.Select(x => (object)(x.IsInterval ? -x.DomainSize : x.DomainSize)));
        foreach (var function in network.Functions)
        {
            object[] head = [function.Variables.Length, .. function.Variables.Cast<object>()];
            if (function is not TableFunction { Table: var original })
            {
                var arguments = function.Call!.Arguments.Select(a => a.Word ?? (object)(a.IsCost ? Written(a.Number) : a.Number));
                Line([.. head, -1, function.Call.Keyword, .. arguments]);
                if (function is NetworkConstraint constraint)
                    Write(constraint.Inner, text);
                continue;
            }

            var table = original.Compact();
            if (table.Arity == 0)
            {
                Line(0, Written(table.CostOf([])), 0);
                continue;
            }

            Line([.. head, Written(table.Default), table.Costs.Length]);
            var tuple = new int[table.Arity];
            for (var row = 0; row < table.Costs.Length; row++)
            {
                table.CopyRow(row, tuple);
                Line([.. tuple.Cast<object>(), Written(table.Costs[row])]);
            }
        }
    }
}
