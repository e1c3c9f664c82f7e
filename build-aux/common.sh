# shellcheck shell=bash
# What the scripts share. Source it from the root of the tree.

# Prints the packages of these groups that are not installed.
missing_packages() {
  local package group command
  while read -r package group command; do
    [[ $package != \#* && -n $group && " $* " == *" $group "* ]] || continue
    [[ -n $command ]] && command -v "$command" >/dev/null && continue
    [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) == ?i* ]] || echo "$package"
  done <build-aux/packages
}

install_packages() {
  local missing as_root=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]} > 0)) || return 0
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian, so nothing is installed for you. If the build fails, install" \
      "your system's equivalents of: ${missing[*]}" >&2
    return 0
  fi
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
  packages_changed=yes
}

# configure FOLDER [OPTION...]
configure() {
  local folder=$1
  shift
  if [[ ! -f $folder/build.ninja ]]; then
    meson setup "$folder" "$@"
  elif [[ -n ${packages_changed:-} ]]; then
    meson setup --reconfigure "$folder" "$@"
  elif (($# > 0)); then
    meson configure "$folder" "$@"
  fi
}
