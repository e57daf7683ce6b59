package org.flowtensor.cli;

import java.io.File;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;
import org.flowtensor.InputException;
import org.flowtensor.optimize.ProgressListener;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;
import tech.tablesaw.api.Table;

/** The entry point of {@code ftt}. */
@Command(
    name = "ftt",
    description = "FlowTensor: traffic equilibrium on one differentiable graph.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Main.Version.class)
public final class Main {
  private static final List<Class<?>> COMMANDS =
      List.of(
          AssignCommand.class,
          EstimateCommand.class,
          RotateCommand.class,
          DecomposeCommand.class,
          CompleteCommand.class,
          ForecastCommand.class,
          ConvertCommand.class,
          DataCommand.class,
          RunCommand.class);

  static final int DONE = 0;
  static final int FAILED = 1;
  static final int BAD_INPUT = 2;
  static final int NOT_CONVERGED = 3;

  /** These are run by the launcher, and listed here for the help. */
  private static final String LAUNCHER_COMMANDS =
      "  doctor     Says what is present, and what to do.%n  reproduce  Runs the notebooks, and"
          + " writes build/paper/.%n  lab        Opens JupyterLab.%n  install-kernel  Adds the"
          + " kernel to your own Jupyter.%n  test       Runs every check.%n  bench      Runs a"
          + " benchmark.%n%nExit codes: 0 done, 2 bad input, 3 not converged (results are still"
          + " written).";

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"FlowTensor " + Main.class.getPackage().getImplementationVersion()};
    }
  }

  private Main() {}

  /** Runs a command and exits with its code. */
  public static void main(String[] arguments) {
    System.setOut(new PrintStream(System.out, true, StandardCharsets.UTF_8));
    System.setErr(new PrintStream(System.err, true, StandardCharsets.UTF_8));
    var err = new PrintWriter(System.err, true, StandardCharsets.UTF_8);
    // Tablesaw scans the class path as it starts. Only a script needs more of that than its own
    // jar,
    // and another core can do it while files are read.
    if (arguments.length > 0 && !arguments[0].equals("run")) {
      Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
          .filter(jar -> jar.contains("tablesaw-core"))
          .findFirst()
          .ifPresent(jar -> System.setProperty("java.class.path", jar));
    }
    var early = new Thread(Table::create);
    early.setDaemon(true);
    early.start();
    if (Boolean.getBoolean("ftt.terminal")) {
      ProgressListener.setDefault(new TerminalProgress(err));
    }
    System.exit(run(new PrintWriter(System.out, true, StandardCharsets.UTF_8), err, arguments));
  }

  static int run(PrintWriter out, PrintWriter err, String... arguments) {
    var command = new CommandLine(new Main());
    // Reading a command's options takes long, so only the one that is named is read.
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(
                each ->
                    arguments.length > 0
                        && each.getAnnotation(Command.class).name().equals(arguments[0]))
            .toList();
    for (Class<?> each : named.isEmpty() ? COMMANDS : named) {
      command.addSubcommand(each);
    }
    command.setOut(out).setErr(err).setExpandAtFiles(false);
    command.getCommandSpec().usageMessage().footer(LAUNCHER_COMMANDS);
    command.setParameterExceptionHandler(
        (error, given) -> {
          err.println(
              error.getMessage()
                  + ". See '"
                  + error.getCommandLine().getCommandSpec().qualifiedName()
                  + " --help'.");
          return BAD_INPUT;
        });
    command.setExecutionExceptionHandler(
        (error, line, parsed) -> {
          if (!(error instanceof InputException)) {
            throw error;
          }
          err.println(error.getMessage());
          return BAD_INPUT;
        });
    try {
      return command.execute(arguments.length == 0 ? new String[] {"--help"} : arguments);
    } catch (OutOfMemoryError e) {
      err.println("Java ran out of memory. Give it more, for instance with FTT_JAVA_OPTS=-Xmx8g.");
      return FAILED;
    }
  }
}
