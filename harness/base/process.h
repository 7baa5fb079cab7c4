// Child processes. Nothing goes through a shell, and no child outlives its parent.
#pragma once

#include <poll.h>
#include <sys/types.h>

#include <array>
#include <functional>
#include <optional>
#include <string>

#include "base/files.h"
#include "base/text.h"

namespace fenceline {

struct Exit {
  int code = 0;
  int signal = 0;
  [[nodiscard]] bool ok() const { return code == 0 && signal == 0; }
};

// A running program with pipes to it. The kernel kills it if the thread that started it ends.
class Process {
 public:
  // Each of `settings` is NAME=VALUE, for its environment.
  explicit Process(const Strings& command, const Strings& settings = {});
  // A copy of this process, which must have only one thread. `body` is not to return.
  explicit Process(const std::function<void()>& body) { start(body, true); }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  // Queues text for standard input; pump() delivers it.
  void send(const std::string& text) { unsent_ += text; }
  // Closes standard input once everything queued has been delivered.
  void finish_input() { close_when_sent_ = true; }

  // Moves what data it can within `milliseconds`. False once the child has closed its outputs.
  bool pump(int milliseconds);

  // Waits that long for any of them to have data to move.
  static void wait_for_any(const std::vector<Process*>& all, int milliseconds);

  std::string& output() { return output_; }
  std::string& errors() { return errors_; }

  void kill() const;
  Exit wait();

 private:
  void start(const std::function<void()>& body, bool closes_files);
  [[nodiscard]] std::array<pollfd, 3> pipes_to_watch() const;

  pid_t pid_ = -1;
  Descriptor input_pipe_, output_pipe_, error_pipe_;
  std::string unsent_, output_, errors_;
  bool close_when_sent_ = false;
};

struct Finished {
  Exit exit;
  std::string output;
  std::string errors;
};

// In the C locale, since what it prints is to be read by Fenceline.
Finished run_process(const Strings& command, const std::string& input = "");

// Every executable of that name on PATH, in order. A name with a slash stands for itself.
std::vector<Path> find_programs(const std::string& name);
std::optional<Path> find_program(const std::string& name);

// The value of an environment variable, or "" when it is not set.
std::string environment(const char* name);

}  // namespace fenceline
