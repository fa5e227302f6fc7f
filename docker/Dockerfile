# Run from the project's root:
#   docker build -f docker/Dockerfile --target cpu -t spark-pwl:cpu .
#   docker build -f docker/Dockerfile --target gpu -t spark-pwl:gpu .

FROM maven:3.9.11-eclipse-temurin-17 AS jar
WORKDIR /src
COPY . .
RUN mvn --batch-mode --no-transfer-progress -DskipTests -pl spark-udf -am package

# NVIDIA supports RAPIDS 26.06 on Spark 4.0.1 and Ubuntu 22.04, with driver R525 or newer.
FROM maven:3.9.11-eclipse-temurin-17 AS rapids
WORKDIR /rapids
RUN mvn --batch-mode --no-transfer-progress org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy \
    -Dartifact=com.nvidia:rapids-4-spark_2.13:26.06.0 -DoutputDirectory=.

# Ubuntu 22.04 and Python 3.10. Its user, spark, is 185.
FROM spark:4.0.1-scala2.13-java17-python3-ubuntu AS cpu
USER 0
COPY docker/requirements.txt /opt/spark-pwl/
RUN pip install --no-cache-dir --requirement /opt/spark-pwl/requirements.txt \
    && install -d -o 185 -g 185 /home/spark /data
COPY --from=jar /src/spark-udf/target/spark-pwl_2.13-*.jar /opt/spark/jars/
COPY python/ /opt/spark-pwl/python/
COPY --chown=185:185 notebooks/ /home/spark/notebooks/
COPY docker/start docker/find-gpus /opt/spark-pwl/
COPY docker/cpu.conf /opt/spark/conf/spark-defaults.conf
ENV HOME=/home/spark \
    PWL_NOTEBOOK_DATA=/data \
    PATH=/opt/spark/bin:$PATH \
    PYTHONPATH=/opt/spark/python:/opt/spark/python/lib/py4j-0.10.9.9-src.zip:/opt/spark-pwl/python/src
WORKDIR /home/spark
USER 185
ENTRYPOINT ["tini", "--", "/opt/spark-pwl/start"]
CMD ["jupyter"]

# The NVIDIA container runtime mounts the driver and nvidia-smi; no CUDA toolkit is needed.
FROM cpu AS gpu
COPY --from=rapids /rapids/rapids-4-spark_2.13-*.jar /opt/spark/jars/
COPY docker/gpu.conf /opt/spark/conf/spark-defaults.conf
ENV NVIDIA_DRIVER_CAPABILITIES=compute,utility \
    WORKER_GPUS=1
