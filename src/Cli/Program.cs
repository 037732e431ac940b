using MucWcsp.Cli;

return App.Run(args);
