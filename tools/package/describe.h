// Describes the commands to other programs, from the table of commands, when mgvm is built for installation.
#pragma once

#include "tools/mgvm/command.h"

void describe_for_man(Buf *out);
void describe_for_bash(Buf *out);
void describe_for_zsh(Buf *out);
void describe_for_fish(Buf *out);
