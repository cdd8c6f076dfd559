# Writes the text files that it is given as NAME_files, a table of TYPE that HEADER declares, with their paths below
# FOLDER. The four are set with -v.
BEGIN {
    print "#include \"" header "\""
    print "const " type " " name "_files[] = {"
}

FNR == 1 {
    if (count++)
        print "},"
    print "{\"" substr(FILENAME, length(folder) + 2) "\","
}

{
    line = $0
    gsub(/\\/, "&&", line)
    gsub(/["?]/, "\\\\&", line) # a question mark could start a trigraph
    print "\"" line "\\n\""
}

END {
    print "}};"
    print "const size_t " name "_file_count = " count ";"
}
