# What the steps share. Source this file from the project's root.

# debian_packages NAME...: installs those that are missing.
debian_packages() {
    local missing=() as_root=() name
    for name in "$@"; do
        dpkg-query -W -f '${Status}' "$name" 2>/dev/null | grep -q 'ok installed' || missing+=("$name")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# python_environment NAME PACKAGE...: makes target/venv/NAME with these packages, and activates it.
python_environment() {
    local folder="target/venv/$1"
    shift
    [ -x "$folder/bin/pip" ] || python3 -m venv "$folder"
    source "$folder/bin/activate"
    [ $# = 0 ] || pip install --quiet --disable-pip-version-check "$@"
}

# has_shared WHAT: whether the folder of reference data is there. If not, says what is skipped.
has_shared() {
    [ -d ../shared ] || { echo "skipped, as there is no ../shared: $1"; return 1; }
}

# quick_release_builds: from here on, release builds are not optimised, and share a folder of their own. That is for
# the steps that test a command line or the packaging, in which the optimiser would take most of the time.
quick_release_builds() {
    export CARGO_TARGET_DIR="$PWD/target/installs" CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off
    export CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16
}
