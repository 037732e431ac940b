namespace MucWcsp.Cli;

internal static class ExitCode
{
    public const int Ended = 0;
    public const int OurFault = 1;
    public const int BadInput = 2;
    public const int DoesNotHold = 3;
    public const int Interrupted = 130;
    public const int Terminated = 143;
}
