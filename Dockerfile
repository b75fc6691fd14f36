# Any Debian image that ./run supports will do as the base.
ARG BASE=debian:13-slim

FROM ${BASE} AS build
WORKDIR /src
COPY scripts scripts
RUN bash -c 'source scripts/packages.sh && install_packages build package'
COPY . .
# Compilers at once, each needing up to 1 GiB; by default one a core.
ARG JOBS
RUN cmake -S . -B build -G Ninja -DTESSERA_TESTS=OFF \
 && cmake --build build --target package --parallel "${JOBS:-$(nproc)}" \
 && dpkg-deb --field build/tessera_*.deb Depends > build/runtime-libraries \
 && strip build/tessera

FROM ${BASE}
COPY --from=build /src/build/runtime-libraries /usr/local/share/tessera/
RUN apt-get update -qq \
 && DEBIAN_FRONTEND=noninteractive apt-get satisfy -y -qq --no-install-recommends \
      "$(cat /usr/local/share/tessera/runtime-libraries)" \
 && apt-get clean && rm -rf /var/lib/apt/lists/* \
 && useradd --uid 10001 --user-group --no-create-home --shell /usr/sbin/nologin tessera
COPY --from=build /src/build/tessera /src/deploy/tessera-health /usr/local/bin/
COPY --from=build /src/build/notices/copyright /usr/share/doc/tessera/
USER 10001:10001
ENV TESSERA_HOST=0.0.0.0
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=3s CMD ["tessera-health"]
ENTRYPOINT ["tessera"]
CMD ["serve"]
