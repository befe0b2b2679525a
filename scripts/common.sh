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

# installed_prefix_meshes PREFIX: by find_package, static and shared, and by pkg-config.
installed_prefix_meshes() {
    local flags
    cmake_host static -DCMAKE_PREFIX_PATH="$1"
    cmake_host shared -DCMAKE_PREFIX_PATH="$1" -DISOPEEL_SHARED=ON
    says "[libisopeel.so.1]" readelf -d "$scratch/shared/build/from_c"
    read -ra flags < <(PKG_CONFIG_PATH=$1/lib/pkgconfig pkg-config --cflags --libs isopeel)
    cc examples-c/reconstruct.c "${flags[@]}" -lm -o "$scratch/reconstruct"
    LD_LIBRARY_PATH=$1/lib meshes "$scratch/reconstruct"
}

# example_in FILE LANGUAGE: prints the code of that language in a Markdown file.
example_in() {
    sed -n "/^\`\`\`$2/,/^\`\`\`\$/{/\`\`\`/!p}" "$1"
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

# needs_rust NAME SPEC...: `needs_conda` for the one Rust that builds all releases, since conda-forge has its standard
# library for their platforms.
needs_rust() {
    needs_conda "$1" rust=1.93.1 "${@:2}"
}

# needs_wine FOLDER: readies Wine to run the programs in that folder.
needs_wine() {
    needs_debian wine wine64 gcc-mingw-w64-x86-64-win32
    export WINEPREFIX=$top/build/wine WINEDEBUG=-all
    x86_64-w64-mingw32-gcc -shared "$top/tests/c/wine_random.c" -ladvapi32 -o "$1/bcryptprimitives.dll"
}

# needs_wasm_rust: takes that Rust unless the one at hand can build for WebAssembly, and turns SIMD on.
needs_wasm_rust() {
    export CARGO_BUILD_TARGET=wasm32-unknown-unknown CARGO_TARGET_DIR=$top/build/wasm RUSTFLAGS=-Ctarget-feature=+simd128
    [[ -d $(rustc --print target-libdir --target $CARGO_BUILD_TARGET) ]] || needs_rust rust-wasm rust-std-$CARGO_BUILD_TARGET
}
