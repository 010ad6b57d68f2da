# syntax=docker/dockerfile:1

# A Go service, built for any platform and shipped without its tools.
ARG GO_VERSION=1.24
ARG PORT=8080

FROM --platform=$BUILDPLATFORM golang:${GO_VERSION}-alpine AS modules
WORKDIR /src
RUN --mount=type=cache,target=/go/pkg/mod,sharing=locked \
    --mount=source=go.mod,target=go.mod \
    --mount=source=go.sum,target=go.sum \
    --mount=type=secret,id=netrc,target=/root/.netrc \
    go mod download

FROM modules AS build
ARG TARGETOS TARGETARCH
ARG RELEASE
COPY --exclude=*.md . .
RUN --mount=type=cache,target=/go/pkg/mod --network=none \
    # Without cgo the program needs no C library.
    CGO_ENABLED=0 GOOS=$TARGETOS GOARCH=$TARGETARCH \
    go build -ldflags "-X main.release=${RELEASE:-dev}" -o /out/orders ./cmd/orders

FROM alpine:3.21
ARG PORT
LABEL org.opencontainers.image.title="Order service" \
      org.opencontainers.image.licenses=MIT
ENV LISTEN=":$PORT"
RUN adduser -D -u 10001 orders
COPY --from=build --chmod=755 --link /out/orders /usr/local/bin/
USER orders
EXPOSE $PORT/tcp
VOLUME ["/var/lib/orders"]
STOPSIGNAL SIGINT
HEALTHCHECK --interval=1m30s --timeout=3s --retries=2 \
    CMD wget -q --spider "http://localhost$LISTEN/health" || exit 1
ENTRYPOINT ["orders"]
CMD ["serve"]
