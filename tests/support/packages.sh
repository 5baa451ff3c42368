# Sourced by the scripts that set a machine up.

# install_packages NAME...: installs those of the Debian packages that are missing, and says so. Fails if any is
# missing and this user can't install it without a password.
install_packages() {
  command -v apt-get >/dev/null || return 1
  local missing=() as_root=(env) name
  for name; do
    dpkg-query -W -f='${Status}' "$name" 2>/dev/null | grep -q 'ok installed' || missing+=("$name")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" != 0 ]; then
    sudo -n true 2>/dev/null || return 1
    as_root=(sudo -n env)
  fi
  echo "Installing with apt: ${missing[*]}"
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}

cores() { getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2; }
