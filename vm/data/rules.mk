# Scenarios of Modgen are XML; results can go to a database or a workbook.
LDLIBS += -lexpat -lsqlite3 -lxlsxwriter
