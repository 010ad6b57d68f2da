# A base image for static sites. Its children bring their own pages.
FROM debian:stable-slim
SHELL ["bash", "-o", "pipefail", "-c"]

RUN <<SETUP
set -e
apt-get update
apt-get install -y --no-install-recommends nginx
rm -r /var/lib/apt/lists/*
SETUP

COPY <<-'SITE' /etc/nginx/sites-enabled/default
	server {
	    root /srv/site;
	    try_files $uri $uri/ =404;
	}
	SITE

ONBUILD COPY public/ /srv/site/
CMD ["nginx", "-g", "daemon off;"]
