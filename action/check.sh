#!/bin/bash
# The last step of action.yml: finds the base, and runs `samelang diff` with the action's inputs.
set -euo pipefail

fail() {
    echo "::error title=samelang::$1"
    exit 2
}

# A checkout has one commit unless it was asked for more.
fetch() {
    if git cat-file -e "$1^{commit}" 2>/dev/null; then
        return
    elif [ "$(git rev-parse --is-shallow-repository)" = true ]; then
        git fetch --quiet --no-tags --depth=1 origin "$1"
    else
        git fetch --quiet --no-tags origin "$1"
    fi
}

if [ -n "${INPUT_BASE:-}" ]; then
    base=$INPUT_BASE
elif ! [[ ${EVENT_BASE:-} =~ ^[0-9a-f]*[1-9a-f][0-9a-f]*$ ]]; then
    # The first push of a branch has all zeros here.
    fail "This event has no base to compare with. Give the input \"base\"."
elif [[ ${GITHUB_EVENT_NAME:-} != pull_request* ]]; then
    base=$EVENT_BASE
    fetch "$base" || fail "Cannot fetch the base. Give actions/checkout \"fetch-depth: 0\"."
elif [ "$GITHUB_EVENT_NAME" != pull_request_target ] && [ "$(git rev-parse HEAD)" = "${GITHUB_SHA:-}" ]; then
    # The pull request is merged into its base, which may be newer than the event says. In a shallow clone, only the
    # commit's own text names its parents.
    base=$(git cat-file commit HEAD | awk '$1 == "parent" && !found++ { print $2 }')
    fetch "$base" || fail "Cannot fetch the base. Give actions/checkout \"fetch-depth: 2\"."
elif [ "$(git rev-parse HEAD)" = "${GITHUB_SHA:-}" ]; then
    fail "The checkout is not the pull request, so there is nothing to check. Run on \"pull_request\"."
else
    base=$EVENT_BASE...
fi

arguments=(diff "--base=$base" --report=github "--markdown=$GITHUB_STEP_SUMMARY")
switch() {
    case $2 in
    true) arguments+=("--$1") ;;
    false | "") ;;
    *) fail "The input \"$1\" must be true or false." ;;
    esac
}
switch comment-only "${INPUT_COMMENT_ONLY:-}"
switch allow-widening "${INPUT_ALLOW_WIDENING:-}"
switch allow-undecided "${INPUT_ALLOW_UNDECIDED:-}"
if [ -n "${INPUT_CONFIG:-}" ]; then
    arguments+=("--config=$INPUT_CONFIG")
fi
if [ -n "${INPUT_SARIF:-}" ]; then
    arguments+=("--sarif=$INPUT_SARIF")
fi
arguments+=(--)
while IFS= read -r path; do
    if [ -n "$path" ]; then
        arguments+=("$path")
    fi
done <<<"${INPUT_PATHS:-}"

exec "$SAMELANG" "${arguments[@]}"
