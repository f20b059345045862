#!/usr/bin/env bash
# test-clone.sh BUILD: the last commit, cloned, built and installed under an odd prefix, works once its sources and
# its build are gone.
# shellcheck disable=SC2317
# shellcheck source=tests/packaging/installed.sh
source "$(dirname "$0")/installed.sh"
git -C "$root" cat-file -e HEAD:meson.build 2>/dev/null || skip_all "this is not a git checkout"
prefix="$scratch/an odd pré-fix"

installs() {
    git clone --quiet --depth 1 "file://$root" clone
    # Unoptimised, which builds several times faster. A cache could only miss, as the folder is new.
    export CCACHE_DISABLE=1
    meson setup clone/_build clone --prefix "$prefix" --libdir lib64 --buildtype plain -Dtests=false
    meson install -C clone/_build --quiet
    rm -rf clone
}

registers_with_the_desktop() {
    needs gsettings gio
    GSETTINGS_SCHEMA_DIR=$prefix/share/glib-2.0/schemas gsettings list-keys org.moraine.Moraine | grep -x style
    grep -x 'application/x-moraine=org.moraine.Moraine.desktop;' "$prefix/share/applications/mimeinfo.cache"
    cp "$project" nameless
    echo text >named.moraine
    for file in nameless named.moraine; do
        as_new_user XDG_DATA_DIRS="$prefix/share" gio info --attributes=standard::content-type $file |
            grep 'content-type: application/x-moraine$'
    done
}

check "a clone installs" installs
check_installation
check "the desktop knows it" registers_with_the_desktop
finish
