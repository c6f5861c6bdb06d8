# Adds the tester to an application's own glibc image, which need not have Node:
#   docker build -f Dockerfile.linux -t shellandtest .
#   docker build -f docker/Dockerfile.app --build-arg APP_IMAGE=my-app -t my-app-tests docker
#   docker run --rm -i my-app-tests < test.json
ARG APP_IMAGE=docker.io/library/python:3-slim
ARG TESTER_IMAGE=shellandtest

FROM ${TESTER_IMAGE} AS tester

FROM ${APP_IMAGE}
COPY --from=tester /opt/shellandtest /opt/shellandtest
# Kept off PATH, so that the application goes on finding its own Node, if it has one.
COPY --from=tester /usr/local/bin/node /opt/shellandtest/node
ENTRYPOINT ["/bin/sh", "/opt/shellandtest/init.sh", "/opt/shellandtest/node", "/opt/shellandtest/dist/cli.cjs"]
CMD []
