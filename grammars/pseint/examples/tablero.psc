// Esconde tesoros en un tablero, y cuenta los de cada fila.
Algoritmo Tablero
	Definir casillas Como Lógico
	Dimensión casillas[4, 6]
	Esconder(casillas, 4, 6)
	Para fila <- 1 Hasta 4 Hacer
		Escribir "Fila " + ConvertirATexto(fila) + ": ", Tesoros(casillas, fila, 6)
	FinPara
FinAlgoritmo

SubProceso Esconder(casillas Por Referencia, filas, columnas)
	Para i <- 1 Hasta filas Hacer
		Para j <- 1 Hasta columnas Hacer
			casillas[i, j] <- Azar(3) = 0
		FinPara
	FinPara
FinSubProceso

Función cuántos <- Tesoros(casillas, fila, columna)
	cuántos <- 0
	Si columna > 0 Entonces
		cuántos <- Tesoros(casillas, fila, columna - 1)
		Si casillas[fila, columna] Entonces
			cuántos <- cuántos + 1
		FinSi
	FinSi
FinFunción
