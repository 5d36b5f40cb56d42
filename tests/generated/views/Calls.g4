parser grammar Calls;
options { tokenVocab = Words; }
program : calls+=call* EOF ;
call : name=ID '(' (args+=value (',' args+=value)*)? ')' # Plain | '!' . ID # Escaped ;
value : call | ID | NUMBER ;
