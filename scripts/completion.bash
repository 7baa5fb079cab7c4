# shellcheck shell=bash
eval "$(fenceline completion)"
