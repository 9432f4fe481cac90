# Sourced by the scripts that need other programs.

# Tools that are not Debian's are installed here, at fixed versions.
tools=${BRINK_TOOLS:-${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/brink-tools}

# install_packages PACKAGE... fails with advice where it cannot install them.
install_packages() {
	local as_root=()
	[[ $EUID -eq 0 ]] || as_root=(sudo)
	if ! command -v apt-get >/dev/null; then
		echo "Please install these and run again: $*" >&2
		return 1
	fi
	echo "Installing $*" >&2
	"${as_root[@]}" apt-get update -qq || echo "Going on with the package lists at hand" >&2
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

# require_programs PROGRAM=PACKAGE... installs the package of each program that is not on the PATH.
require_programs() {
	local pair missing=()
	for pair in "$@"; do
		command -v "${pair%=*}" >/dev/null || missing+=("${pair#*=}")
	done
	[[ ${#missing[@]} -eq 0 ]] || install_packages "${missing[@]}"
}

# require_python FOLDER PACKAGE... makes $tools/FOLDER a virtual environment with these packages, unless it is one already.
require_python() {
	local python=$tools/$1/bin/python record=$tools/$1/installed
	[[ -x $python && -f $record && $(<"$record") == "${*:2}" ]] && return
	python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
	python3 -m venv "$tools/$1"
	"$python" -m pip install --quiet --disable-pip-version-check --no-compile "${@:2}" >&2
	echo "${*:2}" >"$record"
}

# require_python_tools makes $tools/python the environment of the Python tests and linters.
require_python_tools() {
	require_python python $(grep -v '^#' python/requirements.txt)
}
