#include <iostream>

#include "innervate_bridge.hpp"

int main(int, char** args) {
  innervate::Bridge bridge("localhost", std::stoi(args[1]));
  if (bridge.poll() || bridge.receive(0.05)) return 1;
  bridge.send("größer");
  std::cout << std::boolalpha << (bridge.receive() == "größer!") << "\n";
  bridge.send("left");
  std::optional<std::string> line;
  while (!(line = bridge.poll())) continue;
  std::cout << *line << "\n";
}
