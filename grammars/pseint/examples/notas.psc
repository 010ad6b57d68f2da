Función media <- Promedio(notas, cuántas)
	Definir suma, media Como Real
	suma <- 0
	Para i <- 1 Hasta cuántas Hacer
		suma <- suma + notas[i]
	FinPara
	media <- suma / cuántas
FinFunción

Algoritmo Notas_del_año
	Definir cuántas Como Entero
	Dimensión notas[40]
	Repetir
		Escribir "¿Cuántos alumnos hay? " Sin Saltar
		Leer cuántas
	Hasta Que cuántas >= 1 Y cuántas <= 40
	Para i <- 1 Hasta cuántas Con Paso 1 Hacer
		Escribir "Nota del alumno ", i, ":"
		Leer notas[i]
	Fin Para
	Si Promedio(notas, cuántas) Es Mayor O Igual Que 6 Entonces
		Escribir "El curso aprueba."
	SiNo
		Escribir "Habrá que repasar."
	FinSi
FinAlgoritmo
