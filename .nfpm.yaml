# The Debian package. .ci/package fills dist/stage and sets the variables.
name: belay
version: ${VERSION}
arch: ${GOARCH}
section: admin
maintainer: belay
description: terminal session manager whose jobs outlive its server
recommends: [ncurses-base]
contents:
  - {src: dist/stage/belay, dst: /usr/bin/belay, file_info: {mode: 0755}}
  - {src: dist/stage/belay.1.gz, dst: /usr/share/man/man1/belay.1.gz}
  - {src: dist/stage/completions/belay.bash, dst: /usr/share/bash-completion/completions/belay}
  - {src: dist/stage/completions/belay.zsh, dst: /usr/share/zsh/vendor-completions/_belay}
  - {src: dist/stage/completions/belay.fish, dst: /usr/share/fish/vendor_completions.d/belay.fish}
