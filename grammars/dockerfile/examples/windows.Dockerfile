# escape=`

FROM mcr.microsoft.com/windows/servercore:ltsc2022
SHELL ["powershell", "-Command"]
ENV TOOLS=C:\tools\
ADD tools.zip C:\downloads\
RUN Expand-Archive C:\downloads\tools.zip $env:TOOLS; `
    Remove-Item -Recurse C:\downloads
WORKDIR $TOOLS
CMD ["C:\\tools\\report.exe"]
