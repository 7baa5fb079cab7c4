# shellcheck shell=bash
# Downloads Debian's packages for another architecture. It needs no root, and installs nothing.

# Sets `apt` to a command for Debian's architecture $1, which keeps its state in the folder $2.
start_foreign_apt() {
  mkdir -p "$2/lists/partial" "$2/archives/partial"
  touch "$2/status"
  apt=(apt-get -qq -o "APT::Architecture=$1" -o "APT::Architectures=$1"
       -o "Dir::State=$2" -o "Dir::State::status=$2/status" -o "Dir::Cache=$2"
       -o Debug::NoLocking=1 -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update
}
