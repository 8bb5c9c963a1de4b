// A client for Innervate's bridge, for Java 8 and so for MATLAB. Copy this file into your project. MIT licence.
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.charset.StandardCharsets;

public final class InnervateBridge implements Closeable {
  private final Socket socket;
  private final InputStream input;
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();

  public InnervateBridge(String host, int port) throws IOException {
    this(host, port, "io");
  }

  /** The role is "io", "passthrough", or "pacing" and how many ticks apart the heartbeats are to be. */
  public InnervateBridge(String host, int port, String role) throws IOException {
    socket = new Socket(host, port);
    socket.setTcpNoDelay(true);
    input = new BufferedInputStream(socket.getInputStream());
    send("HELLO " + role);
    for (String answer = ""; !answer.startsWith("OK HELLO"); ) {
      answer = receive(10);
      if (answer != null && !answer.startsWith("ERROR")) continue;
      socket.close();
      throw new IOException(answer == null ? "it does not answer" : answer);
    }
  }

  public void send(String text) throws IOException {
    if (text.contains("\n") || text.contains("\r")) throw new IllegalArgumentException("a message is one line");
    socket.getOutputStream().write((text + "\n").getBytes(StandardCharsets.UTF_8));
  }

  /** The next message if one has come, or null. It waits a millisecond at most. */
  public String poll() throws IOException {
    return receive(0);
  }

  /** Waits for the next message. */
  public String receive() throws IOException {
    return receive(Double.POSITIVE_INFINITY);
  }

  /** Gives null if the time runs out. Throws once the bridge has gone. */
  public String receive(double timeoutSeconds) throws IOException {
    // To a socket, 0 is for ever.
    socket.setSoTimeout(Double.isInfinite(timeoutSeconds) ? 0 : (int) Math.max(1, 1000 * timeoutSeconds));
    try {
      for (int next; (next = input.read()) != '\n'; line.write(next)) {
        if (next < 0) throw new IOException("the bridge has closed the connection");
      }
    } catch (SocketTimeoutException late) {
      return null;
    }
    String text = new String(line.toByteArray(), StandardCharsets.UTF_8);
    line.reset();
    return text;
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
