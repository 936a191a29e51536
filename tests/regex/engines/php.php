<?php
// Answers the questions of tests/regex/internal/engines.rs with preg_match and preg_match_all.
//
// A pattern is a body with its modifiers beside it, or with the flags "whole" it has its own delimiters. For one in
// UTF mode a text is code points and offsets count them. For any other, both are bytes.

const CAPTURE = PREG_OFFSET_CAPTURE | PREG_UNMATCHED_AS_NULL;
const LEADING_OPTIONS = '/^(?:\(\*(?:UTF8?|UCP|LF|BSR_UNICODE|NO_[A-Z_]+|LIMIT_[A-Z]+=\d+)\))*/';

final class Refused extends Exception
{
}

final class Failed extends Exception
{
}

function decode(string $codes): array
{
    return $codes === '' ? [] : array_map('hexdec', explode('.', $codes));
}

/** The extension mbstring may be missing, but JSON is always there. */
function utf8(int $code): string
{
    $wide = $code - 0x10000;
    $units = $wide < 0 ? [$code] : [0xd800 + ($wide >> 10), 0xdc00 + ($wide & 0x3ff)];
    return json_decode('"' . implode(array_map(fn ($unit) => sprintf('\u%04x', $unit), $units)) . '"');
}

function checked(int|false $result): int
{
    return $result === false ? throw new Failed() : $result;
}

/** The spans of a match and its groups. `$places` has the byte offset of each symbol, and of the end. */
function spans(array $match, array $places): string
{
    $spans = [];
    foreach ($match as $key => $group) {
        if (!is_int($key)) {
            continue;
        }
        [$text, $start] = $group;
        $symbols = fn ($offset) => array_flip($places)[$offset] ?? -1;
        $spans[] = $text === null ? '-' : $symbols($start) . ':' . $symbols($start + strlen($text));
    }
    return implode(',', $spans);
}

/** PHP has no option that anchors the end, so the pattern does, except where it has called itself. */
function anchored_at_both_ends(string $body, string $modifiers): string
{
    preg_match(LEADING_OPTIONS, $body, $options);
    $rest = substr($body, strlen($options[0]));
    // The body may end inside a quotation or a comment.
    return "\1$options[0](?:$rest\\E(?x)#\n)(?(R)|\\z)\1{$modifiers}A";
}

function answer(string $pattern, ?string $whole, array $symbols): string
{
    $text = implode($symbols);
    $places = [0];
    foreach ($symbols as $symbol) {
        $places[] = end($places) + strlen($symbol);
    }

    $full = $whole === null ? 0 : checked(preg_match($whole, $text, $match, CAPTURE));
    $of_whole = $full ? spans($match, $places) : '';
    $first = checked(preg_match($pattern, $text, $match, CAPTURE)) ? spans($match, $places) : '';
    $ends = [];
    foreach ($places as $offset) {
        $found = checked(preg_match("{$pattern}A", $text, $match, CAPTURE, $offset));
        $ends[] = $found ? explode(':', spans([$match[0]], $places))[1] : '-';
    }
    checked(preg_match_all($pattern, $text, $matches, CAPTURE | PREG_SET_ORDER));
    $all = array_map(fn ($match) => spans($match, $places), $matches);
    return implode(';', [$full, $first, implode(',', $ends), $of_whole, implode('|', $all)]);
}

function answers(string $flags, string $source, array $texts): string
{
    $is_whole = $flags === 'whole';
    $pattern = $is_whole ? $source : "\1$source\1$flags";
    if (@preg_match($pattern, '') === false) {
        // PCRE2 10.47 cannot compile an extended class beside a lookbehind.
        $is_own_fault = str_contains(error_get_last()['message'] ?? '', 'internal error');
        throw preg_last_error() === PREG_INTERNAL_ERROR && !$is_own_fault ? new Refused() : new Failed();
    }
    preg_match(LEADING_OPTIONS, $source, $options);
    $is_utf = !$is_whole && (str_contains($flags, 'u') || str_contains($options[0], 'UTF'));
    $whole = $is_whole ? null : anchored_at_both_ends($source, $flags);
    $answers = [];
    foreach ($texts as $text) {
        $answers[] = @answer($pattern, $whole, array_map($is_utf ? 'utf8' : 'chr', $text));
    }
    return implode(' ', $answers);
}

$texts = [];
while (($line = fgets(STDIN)) !== false) {
    [$kind, $first, $second] = explode("\t", rtrim($line, "\n"));
    if ($kind === 'texts') {
        $texts = array_map('decode', explode(',', $second));
        continue;
    }
    // PHP turns its JIT compiler off for good after a pattern that it cannot compile.
    ini_set('pcre.jit', '1');
    try {
        echo answers($first, implode(array_map('utf8', decode($second))), $texts), "\n";
    } catch (Refused) {
        echo "error\n";
    } catch (Failed) {
        echo "failed\n";
    }
}
