# shellcheck shell=bash
# The checks that every installation must pass. They work on $prefix.

root=$(realpath "$(dirname "$0")/../..")
build=$(realpath "$1")
# shellcheck source=tests/cli/tap.sh
source "$root/tests/cli/tap.sh"
prefix=
project=$scratch/hill.moraine

skip_all() {
    echo "1..0 # SKIP $1"
    exit 0
}

# Skips the test without these programs.
needs() {
    type "$@" || exit 77
}

# Runs a command as a new user would, who has only the installed programs and no display.
as_new_user() {
    env -i HOME="$scratch/home" PATH="$prefix/bin:$PATH" "$@"
}

# GeoTIFF, where the build under test has the module for it.
dem=$scratch/dem.tif
grep -q MRN_GDAL_MODULE "$build/config.h" || dem=$scratch/dem.exr

does_the_main_job() {
    as_new_user moraine-cli new "$dem" --size 65x33 --spacing 10
    as_new_user moraine-cli convert "$dem" "$project" \
        --do 'raise path=320,160 radius=100 amount=25' --do 'paint path=320,160 radius=50 material=3'
    as_new_user moraine-cli convert "$project" hill.png
    as_new_user moraine-cli info hill.png >about
    grep -x 'extent *640 x 320 m' about
    awk '$1 == "heights" { exit !($2 == 0 && $4 > 24.99 && $4 < 25.01) }' about
    as_new_user moraine-cli convert "$project" hill.stl
    test "$(stat -c %s hill.stl)" = $((84 + 50 * 2 * 64 * 32))
    if grep -q 'define MRN_HAS_ASSIMP' "$build/config.h"; then
        as_new_user moraine-cli info hill.stl | grep -x 'extent *640 x 320 m'
    fi
    as_new_user moraine-cli render "$project" view.png --size 64x48 --lod strips --shading clay --json >figures
    grep '"triangles": 4096,' figures
}

# shows_window TITLE [FILE]: the editor, in German, comes to have a window with this title.
shows_window() {
    # shellcheck disable=SC2016
    as_new_user LOCPATH="$scratch" LANG=de_DE.UTF-8 GSETTINGS_BACKEND=memory GTK_A11Y=none \
        DBUS_SESSION_BUS_ADDRESS=disabled: \
        xvfb-run --auto-servernum --server-args='-screen 0 1280x720x24 -noreset' bash -c '
            moraine "${@:2}" &
            trap "kill $!" EXIT
            until xdotool search --onlyvisible --name "$1"; do
                kill -0 $! && ((SECONDS < 120)) || exit 1
                sleep 0.2
            done' - "$@"
}

# Without its schema the editor would abort before it shows a window.
opens_its_window_in_german() {
    needs xvfb-run xdotool localedef
    localedef --inputfile=de_DE --charmap=UTF-8 "$scratch/de_DE.UTF-8"
    shows_window '^Unbenannt'
    shows_window '^dem' "$dem"
}

check_installation() {
    check "it does the main job" does_the_main_job
    check "its window opens, in German" opens_its_window_in_german
}
