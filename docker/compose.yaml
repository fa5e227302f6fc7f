# A master, two workers and Jupyter:
#   docker compose -f docker/compose.yaml up --build
# Ports are published on loopback only. Jupyter's log shows its token.
name: spark-pwl

x-node: &node
  image: spark-pwl:cpu
  pull_policy: never
  environment:
    SPARK_MASTER_URL: spark://master:7077
  volumes:
    - data:/data

services:
  master:
    <<: *node
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: cpu
    hostname: master
    command: [master, --host, master]
    ports:
      - 127.0.0.1:8080:8080

  worker:
    <<: *node
    command: [worker, --cores, "4", --memory, 4g]
    depends_on: [master]
    deploy:
      replicas: 2

  jupyter:
    <<: *node
    hostname: jupyter
    command: [jupyter]
    depends_on: [master]
    environment:
      SPARK_MASTER_URL: spark://master:7077
      JUPYTER_TOKEN: ${JUPYTER_TOKEN:-}
    volumes:
      - data:/data
      - notebooks:/home/spark/notebooks
    ports:
      - 127.0.0.1:8888:8888
      - 127.0.0.1:4040:4040

volumes:
  data:
  notebooks:
