<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.sparkpwl</groupId>
    <artifactId>spark-pwl-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>spark-pwl-gpu</artifactId>
  <description>CUDA kernels, their PTX, and the JCuda host code</description>

  <dependencies>
    <dependency>
      <groupId>io.sparkpwl</groupId>
      <artifactId>spark-pwl-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.sparkpwl</groupId>
      <artifactId>spark-pwl-core</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>
</project>
