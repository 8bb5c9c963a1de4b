public class Drive {
  public static void main(String[] args) throws Exception {
    try (InnervateBridge bridge = new InnervateBridge("127.0.0.1", Integer.parseInt(args[0]))) {
      if (bridge.poll() != null || bridge.receive(0.05) != null) System.exit(1);
      bridge.send("größer");
      System.out.println(bridge.receive().equals("größer!"));
      bridge.send("left");
      String line;
      while ((line = bridge.poll()) == null) continue;
      System.out.println(line);
    }
  }
}
