# What the scripts share. It moves to the top of the repository, and makes a folder outside it in $scratch.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
top=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "$0: $*" >&2
    exit 1
}

# says TEXT COMMAND...: the command succeeds, and prints TEXT.
says() {
    local output
    output=$("${@:2}") || fail "${*:2} failed: $output"
    [[ $output == *"$1"* ]] || fail "${*:2} printed '$output', and not '$1'"
}

# meshes COMMAND...: the command, a build of examples-c/reconstruct.c, closes its sphere.
meshes() {
    says "9996 faces, enclosing a volume of 4.18" "$@"
}

# cmake_host NAME CMAKE_OPTION...: builds tests/package in an empty folder, and runs its programs.
cmake_host() {
    local host=$scratch/$1
    mkdir "$host"
    cp tests/package/CMakeLists.txt examples-c/reconstruct.c examples-cpp/reconstruct.cpp "$host"
    cmake -S "$host" -B "$host/build" --log-level=warning "${@:2}"
    cmake --build "$host/build"
    meshes "$host/build/from_c"
    says "4802 faces" "$host/build/from_cpp"
}

# needs_debian PACKAGE...: installs those that are missing.
needs_debian() {
    local missing=() as_root=() package
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=120)
    # One source that is out of reach fails the update, and need not fail the install.
    "${apt[@]}" update || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# needs_conda NAME SPEC...: makes an environment from conda-forge unless it is there, names its folder in $environment,
# and puts its programs first on the path.
needs_conda() {
    environment=$top/build/tools/$1
    if [[ $(cat "$environment/specs" 2>/dev/null) != "${*:2}" ]]; then
        command -v micromamba >/dev/null || fail "install micromamba, which is needed to get these from conda-forge: ${*:2}"
        rm -rf "$environment"
        micromamba create -y -q -p "$environment" --override-channels -c conda-forge "${@:2}" >&2
        echo "${*:2}" >"$environment/specs"
    fi
    PATH=$environment/bin:$PATH
}
