# shellcheck shell=bash
# The Debian and Ubuntu packages that Fenceline needs. Sourced by the other scripts.

# shellcheck disable=SC2034
BUILD_PACKAGES=(build-essential cmake ninja-build pkg-config libhwloc-dev libyaml-cpp-dev
                libfmt-dev libcli11-dev nlohmann-json3-dev libbenchmark-dev libdw-dev
                python3-matplotlib file)  # cpack needs `file`
TEST_PACKAGES=(libgtest-dev libgmock-dev librapidcheck-dev python3-pytest clang qemu-user
               libboost-dev libconcurrentqueue-dev libreaderwriterqueue-dev libck-dev
               libc++-dev libc++abi-dev chromium zsh git parallel)
BOOT_PACKAGES=(qemu-system-arm cpio)
LINT_PACKAGES=(git clang clang-format clang-tidy flake8 mypy shellcheck)

for table in asm/*/table.yaml; do
  [ "$table" = "asm/$(uname -m)/table.yaml" ] ||
    read -ra TEST_PACKAGES <<< "${TEST_PACKAGES[*]} $(sed -n 's/^  packages: //p' "$table")"
done

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    echo "There is no sudo here. As root, run: $*" >&2
    return 1
  fi
}

install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. Make sure that you have the equivalents of: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  [ ${#missing[@]} = 0 ] && return
  echo "Installing ${missing[*]}" >&2
  as_root env DEBIAN_FRONTEND=noninteractive sh -c \
    'apt-get update -qq; apt-get install -y -qq --no-install-recommends "$@" >/dev/null' \
    apt-get "${missing[@]}"
}

# Configures and builds the folder $1, passing the other arguments to CMake.
build_in() {
  local folder=$1 generator=()
  shift
  [ -e "$folder/CMakeCache.txt" ] || ! command -v ninja >/dev/null || generator=(-G Ninja)
  cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
  cmake --build "$folder" --parallel "$(nproc)"
}
