# Claude Code's native install brings no Node, and without Node no hook can run. The entries in
# hooks.json end in `exit 0`, which sh and PowerShell both read, so that the user gets this one
# message and not an error at every tool call. Only builtins are used here.
command -v node >/dev/null 2>&1 && exit 0

# The same conversation has been told already.
read -r payload
case $payload in *'"source":"compact"'* | *'"source":"clear"'*) exit 0 ;; esac

echo '{"systemMessage":"Wavegate is off, because Node.js is not on the PATH: nothing is guarded, and no session can start. Install Node 20 or later from https://nodejs.org, then restart Claude Code."}'
