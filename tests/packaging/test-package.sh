#!/usr/bin/env bash
# test-package.sh BUILD: the .deb made from BUILD holds everything, is valid, and works wherever it is unpacked.
# shellcheck disable=SC2317
# shellcheck source=tests/packaging/installed.sh
source "$(dirname "$0")/installed.sh"
command -v dpkg-shlibdeps >/dev/null || skip_all "dpkg-dev is not installed"
prefix=$scratch/unpacked/usr
share=$prefix/share

builds_and_unpacks() {
    "$root/build-aux/package" "$build" "$scratch"
    dpkg-deb -x "$scratch"/*.deb "$scratch/unpacked"
    ls "$share"/{glib-2.0/schemas/*.gschema.xml,icons/hicolor/scalable/apps/*.svg,mime/packages/*.xml}
    ls "$share"/locale/{de,ko,pt}/LC_MESSAGES/moraine.mo "$share/doc/moraine/copyright"
    # The system's caches belong to no package.
    test -z "$(find "$share" -name '*.cache' -o -path '*/glib-2.0/*.compiled')"
}

names_its_dependencies() {
    dpkg-deb --field "$scratch"/*.deb Depends | sed 's/, /\n/g' >depends
    grep '^libgtk-4-1 (>= 4' depends
    grep -x libegl1 depends
    [[ $dem != *.tif ]] || grep '^libgdal' depends
}

has_a_valid_desktop_entry() {
    needs desktop-file-validate
    desktop-file-validate "$share"/applications/*.desktop | tee remarks
    test ! -s remarks
    grep -x 'GenericName\[de\]=Geländeeditor' "$share"/applications/*.desktop
}

has_valid_appstream_data() {
    needs appstreamcli
    # Moraine has no home page. Only newer validators ask for one, and only they know the override.
    appstreamcli validate --no-net "$share"/metainfo/*.xml ||
        appstreamcli validate --no-net --override url-homepage-missing=info "$share"/metainfo/*.xml
    local version
    version=$(dpkg-deb --field "$scratch"/*.deb Version)
    grep "<release version=\"$version\"" "$share"/metainfo/*.xml
}

has_a_working_thumbnailer() {
    local line
    cp "$project" .
    line=$(sed -n 's/%s/128/; s/%i/hill.moraine/; s/%o/thumbnail.png/; s/^Exec=//p' "$share"/thumbnailers/*)
    as_new_user sh -c "$line"
    as_new_user moraine-cli info thumbnail.png | grep -x 'size *128 x 64 samples'
}

list_options() {
    grep -oE -e '--[a-z-]+' | grep -v -e --help | sort -u
}

has_manual_pages_true_to_the_help() {
    for command in $(complete_line moraine-cli '' | sed 's/--[a-z]*//g'); do
        as_new_user moraine-cli "$command" --help
    done >help
    diff <(echo --version | cat - help | list_options) \
        <(zcat "$share/man/man1/moraine-cli.1.gz" | sed 's/\\-/-/g' | list_options)
    diff <(as_new_user moraine --help | list_options) \
        <(zcat "$share/man/man1/moraine.1.gz" | sed 's/\\-/-/g' | list_options)
}

# complete_line WORD...: prints what the last word completes to.
complete_line() {
    # shellcheck disable=SC2016
    as_new_user bash -c '
        source "$0/$1"
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        "_${1/-/_}" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
        echo "${COMPREPLY[*]}"' "$share/bash-completion/completions" "$@"
}

completes_in_bash() {
    test "$(complete_line moraine --v)" = --version
    test "$(complete_line moraine --m)" = --memory
    test "$(complete_line moraine-cli new --mem)" = --memory
    test "$(complete_line moraine-cli co)" = convert
    test "$(complete_line moraine-cli convert --max-)" = '--max-error --max-triangles'
    test "$(complete_line moraine-cli convert --preset un)" = 'unity unreal'
    test "$(complete_line moraine-cli convert --depth =)" = '8 16'
    test "$(complete_line moraine-cli convert --channel r)" = 'red rg16'
    test "$(complete_line moraine-cli render --lod = q)" = quadtree
    test "$(complete_line moraine-cli new --do auto)" = auto-texture
    test "$(complete_line moraine-cli operations rais)" = raise
    # No candidates, so the shell offers file names.
    test -z "$(complete_line moraine-cli convert --script '')"
    test -z "$(complete_line moraine-cli info '')"
}

check "it builds and unpacks" builds_and_unpacks
check "it names its dependencies" names_its_dependencies
check_installation
check "it has a valid desktop entry" has_a_valid_desktop_entry
check "it has valid appstream data" has_valid_appstream_data
check "it has a working thumbnailer" has_a_working_thumbnailer
check "it has manual pages true to the help" has_manual_pages_true_to_the_help
check "it completes in bash" completes_in_bash
finish
