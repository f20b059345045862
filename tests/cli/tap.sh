# shellcheck shell=bash
# What the tests in shell share: a scratch folder to work in, and results in the Test Anything Protocol.

scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
n_tests=0

# check NAME COMMAND...: runs the command in an empty folder. Any step of it that fails is a failure.
check() {
    local name=$1 status
    shift
    n_tests=$((n_tests + 1))
    mkdir "$scratch/$n_tests"
    (
        cd "$scratch/$n_tests" || exit
        set -ex
        "$@"
    ) >"$scratch/log" 2>&1
    status=$?
    if ((status == 0)); then
        echo "ok $n_tests $name"
    elif ((status == 77)); then
        echo "ok $n_tests $name # SKIP"
    else
        echo "not ok $n_tests $name"
        tail -n 30 "$scratch/log" | sed 's/^/# /'
    fi
}

finish() {
    echo "1..$n_tests"
}
