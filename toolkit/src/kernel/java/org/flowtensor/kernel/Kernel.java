package org.flowtensor.kernel;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.dflib.jjava.jupyter.channels.JupyterConnection;
import org.dflib.jjava.jupyter.kernel.KernelConnectionProperties;
import org.dflib.jjava.jupyter.kernel.display.DisplayData;
import org.dflib.jjava.jupyter.kernel.util.StringStyler;
import org.dflib.jjava.kernel.JavaKernel;
import org.dflib.jjava.kernel.magics.ClasspathMagic;
import org.dflib.jjava.kernel.magics.JarsMagic;
import org.dflib.jjava.kernel.magics.LoadMagic;
import org.dflib.jjava.kernel.magics.TimeMagic;
import org.dflib.jjava.maven.MavenDependencyResolver;
import org.dflib.jjava.maven.magics.AddMavenDependencyMagic;
import org.dflib.jjava.maven.magics.LoadFromPomCellMagic;
import org.dflib.jjava.maven.magics.LoadFromPomLineMagic;
import org.dflib.jjava.maven.magics.MavenMagic;
import org.dflib.jjava.maven.magics.MavenRepoMagic;
import org.flowtensor.InputException;
import org.flowtensor.notebook.internal.CellError;
import org.flowtensor.notebook.internal.CellRunner;
import org.flowtensor.notebook.internal.Documentation;

/**
 * JJava, with our errors, our Javadoc, and a queue that ends at an error. JJava comes from pip and
 * not from Maven, so the launcher compiles this package when it installs the kernel.
 */
public final class Kernel extends JavaKernel {
  private final CellRunner cells;
  private final Documentation documentation;
  private final CellQueue queue = new CellQueue();

  /** Takes over the parts of a stock kernel, which is never started. */
  private Kernel(JavaKernel stock) {
    super(
        stock.getName(),
        stock.getVersion(),
        stock.getLanguageInfo(),
        stock.getHelpLinks(),
        stock.getHistoryManager(),
        stock.getIO(),
        stock.getCommManager(),
        stock.getRenderer(),
        stock.getMagicsResolver(),
        stock.getMagicsRegistry(),
        true,
        new StringStyler.Builder().build(),
        stock.getJShell(),
        stock.getEvaluator());
    cells = new CellRunner(stock.getJShell());
    documentation = new Documentation(stock.getJShell());
  }

  /** Takes the connection file. The start-up script and further jars come in JJava's variables. */
  @SuppressWarnings("removal") // %addMavenDependency, which notebooks may still use.
  public static void main(String[] arguments) throws Exception {
    var connection =
        new JupyterConnection(
            KernelConnectionProperties.parse(Files.readString(Path.of(arguments[0]))));
    var maven = new MavenDependencyResolver();
    var kernel =
        new Kernel(
            JavaKernel.builder()
                .name("JJava")
                .version(
                    "FlowTensor " + InputException.class.getPackage().getImplementationVersion())
                .compilerOpts(
                    Stream.of(variable("JJAVA_COMPILER_OPTS").split("\\s+"))
                        .filter(each -> !each.isEmpty())
                        .toList())
                .lineMagic("load", new LoadMagic())
                .lineMagic("classpath", new ClasspathMagic())
                .lineMagic("jars", new JarsMagic())
                .lineMagic("time", new TimeMagic())
                .cellMagic("time", new TimeMagic())
                .lineMagic("maven", new MavenMagic(maven))
                .lineMagic("mavenRepo", new MavenRepoMagic(maven))
                .lineMagic("addMavenDependency", new AddMavenDependencyMagic(maven))
                .lineMagic("loadFromPOM", new LoadFromPomLineMagic(maven))
                .cellMagic("loadFromPOM", new LoadFromPomCellMagic(maven))
                .build());
    kernel.onStartup();
    if (!variable("JJAVA_CLASSPATH").isBlank()) {
      kernel.addToClasspath(variable("JJAVA_CLASSPATH"));
    }
    kernel.evalBuilder(variable("JJAVA_STARTUP_SCRIPT")).eval();
    kernel.becomeHandlerForConnection(connection);
    kernel.queue.guard(connection);
    connection.connect();
    connection.waitUntilClose();
  }

  private static String variable(String name) {
    return Objects.requireNonNullElse(System.getenv(name), "");
  }

  @Override
  protected Object doEval(String source) {
    return cells.run(source, super::doEval);
  }

  @Override
  protected List<String> formatError(Throwable error) {
    queue.failed();
    boolean worded = error instanceof CellError || error instanceof InputException;
    return worded
        ? error.getMessage().lines().toList()
        : Stream.concat(
                Stream.of(error.toString()),
                Stream.of(error.getStackTrace()).limit(6).map(frame -> "    at " + frame))
            .toList();
  }

  @Override
  public DisplayData inspect(String code, int at, boolean extraDetail) {
    String text = documentation.at(code, at);
    return text.isEmpty() ? null : new DisplayData(text);
  }
}
