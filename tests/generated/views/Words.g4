lexer grammar Words;
ID : [a-z]+ ;
NUMBER : [0-9]+ ;
OPEN : '(' ; CLOSE : ')' ; COMMA : ',' ; BANG : '!' ;
SPACE : ' '+ -> channel(HIDDEN) ;
