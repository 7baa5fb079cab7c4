#include "base/process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>

#include "base/error.h"

namespace fenceline {
namespace {

struct Channel {
  Descriptor ours, theirs;
};

// Sockets rather than pipes, so that writing to a dead child raises no SIGPIPE.
Channel make_channel() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw Error("cannot start a process: " + last_system_error());
  }
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

void drain(Descriptor& pipe, std::string& text) {
  std::array<char, 65536> buffer;
  const ssize_t got = read(pipe.get(), buffer.data(), buffer.size());
  if (got > 0) {
    text.append(buffer.data(), got);
  } else if (got == 0 || errno != EINTR) {
    pipe.close();
  }
}

// As exec takes them.
std::vector<char*> as_array(const Strings& words) {
  std::vector<char*> array;
  for (const std::string& word : words) array.push_back(const_cast<char*>(word.c_str()));
  array.push_back(nullptr);
  return array;
}

Strings environment_with(const Strings& settings) {
  Strings all = settings;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view inherited = *entry;
    const auto replaces = [&](const std::string& setting) {
      return inherited.starts_with(setting.substr(0, setting.find('=') + 1));
    };
    if (std::ranges::none_of(settings, replaces)) all.emplace_back(inherited);
  }
  return all;
}

}  // namespace

Process::Process(const Strings& command, const Strings& settings) {
  const std::optional<Path> program = find_program(command.at(0));
  if (!program) throw Error("cannot find the program '" + command[0] + "'");
  const std::vector<char*> arguments = as_array(command);
  const Strings whole_environment = environment_with(settings);
  const std::vector<char*> variables = as_array(whole_environment);
  const std::string failure = "cannot execute " + program->string() + "\n";
  start(
      [&] {
        execve(program->c_str(), arguments.data(), variables.data());
        write_all(STDERR_FILENO, failure);
      },
      false);
}

void Process::start(const std::function<void()>& body, bool closes_files) {
  constexpr int kMostFiles = 1024;
  Channel input = make_channel();
  Channel output = make_channel();
  Channel errors = make_channel();
  const pid_t parent = getpid();
  pid_ = fork();
  if (pid_ < 0) throw Error("cannot start a process: " + last_system_error());
  if (pid_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent) _exit(127);
    dup2(input.theirs.get(), STDIN_FILENO);
    dup2(output.theirs.get(), STDOUT_FILENO);
    dup2(errors.theirs.get(), STDERR_FILENO);
    // Without an exec, the child would keep our locks, and our pipes to other children, open.
    for (int file = STDERR_FILENO + 1; closes_files && file < kMostFiles; ++file) close(file);
    body();
    _exit(127);
  }
  input_pipe_ = std::move(input.ours);
  output_pipe_ = std::move(output.ours);
  error_pipe_ = std::move(errors.ours);
}

Process::~Process() {
  kill();
  wait();
}

std::array<pollfd, 3> Process::pipes_to_watch() const {
  return {{{unsent_.empty() ? -1 : input_pipe_.get(), POLLOUT, 0},
           {output_pipe_.get(), POLLIN, 0},
           {error_pipe_.get(), POLLIN, 0}}};
}

void Process::wait_for_any(const std::vector<Process*>& all, int milliseconds) {
  std::vector<pollfd> watched;
  for (const Process* each : all) {
    for (const pollfd& pipe : each->pipes_to_watch()) watched.push_back(pipe);
  }
  poll(watched.data(), watched.size(), milliseconds);
}

bool Process::pump(int milliseconds) {
  if (unsent_.empty() && close_when_sent_) input_pipe_.close();
  std::array<pollfd, 3> watched = pipes_to_watch();
  if (poll(watched.data(), watched.size(), milliseconds) > 0) {
    if (watched[0].revents != 0) {
      const ssize_t sent =
          ::send(input_pipe_.get(), unsent_.data(), unsent_.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
      if (sent >= 0) {
        unsent_.erase(0, sent);
      } else if (errno != EINTR && errno != EAGAIN) {
        unsent_.clear();
      }
    }
    if (watched[1].revents != 0) drain(output_pipe_, output_);
    if (watched[2].revents != 0) drain(error_pipe_, errors_);
  }
  return output_pipe_.is_open() || error_pipe_.is_open();
}

void Process::kill() const {
  if (pid_ > 0) ::kill(pid_, SIGKILL);
}

Exit Process::wait() {
  int status = 0;
  while (pid_ > 0 && waitpid(pid_, &status, 0) < 0 && errno == EINTR) {
  }
  pid_ = -1;
  if (WIFSIGNALED(status)) return {0, WTERMSIG(status)};
  return {WEXITSTATUS(status), 0};
}

Finished run_process(const Strings& command, const std::string& input) {
  Process process(command, {"LC_ALL=C", "LANGUAGE=C"});
  process.send(input);
  process.finish_input();
  while (process.pump(-1)) {
  }
  return {process.wait(), std::move(process.output()), std::move(process.errors())};
}

std::vector<Path> find_programs(const std::string& name) {
  const std::string path = environment("PATH");
  Strings folders = split(path.empty() ? "/usr/local/bin:/usr/bin:/bin" : path, ':');
  if (name.find('/') != std::string::npos) folders = {""};
  std::vector<Path> found;
  for (const std::string& folder : folders) {
    const Path candidate = Path(folder) / name;
    std::error_code ignored;
    if (access(candidate.c_str(), X_OK) == 0 && is_regular_file(candidate, ignored)) {
      found.push_back(candidate);
    }
  }
  return found;
}

std::optional<Path> find_program(const std::string& name) {
  const std::vector<Path> found = find_programs(name);
  if (found.empty()) return std::nullopt;
  return found.front();
}

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

}  // namespace fenceline
