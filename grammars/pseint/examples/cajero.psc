// Un cajero con un solo cliente.
Proceso Cajero
	Definir opcion Como Entero;
	saldo, monto Son Reales;
	saldo <- 1000;
	Hacer
		Menu;
		Leer opcion;
		Segun opcion Hacer
			1:
				Escribir "Su saldo es ", saldo;
			2, 3:
				Escribir "Monto:";
				Leer monto;
				Si opcion = 3 Entonces
					monto <- -monto;
				FinSi
				Mover(saldo, monto);
			0:
				Escribir "Hasta pronto.";
			De Otro Modo:
				Escribir "No conozco esa orden.";
		FinSegun
		Esperar 2 Segundos;
	Mientras Que opcion <> 0
FinProceso

SubProceso Menu
	Borrar Pantalla;
	Escribir "1 Saldo, 2 Depositar, 3 Retirar, 0 Salir";
FinSubProceso

SubProceso Mover(saldo Por Referencia, monto Por Valor)
	Si saldo + monto < 0 Entonces
		Escribir "No hay fondos.";
	SiNo
		saldo <- saldo + monto;
	FinSi
FinSubProceso
